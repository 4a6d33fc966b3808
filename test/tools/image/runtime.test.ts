import assert from "node:assert/strict"
import { readdirSync, truncateSync, writeFileSync } from "node:fs"
import type { RequestListener } from "node:http"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { boards, findBoard } from "../../../src/host/config/index.js"
import { loadRuntime, runtimeAsset } from "../../../src/tools/image/runtime.js"
import { tempFolder } from "../../support/command.js"
import { fakeRuntime } from "../../support/fake-runtime.js"
import { startMirror } from "./mirror.js"

const pico = findBoard("pico")
const runtime = Buffer.from(fakeRuntime("pico"))
const RELEASE =
  "https://github.com/microsoft/devicescript-pico/releases/download/v2.16.1/devicescript-rp2040-pico.uf2"

async function setUp(t: TestContext, answer: RequestListener = (_, response) => response.end(runtime)) {
  const mirror = await startMirror(t, answer)
  const cache = tempFolder(t)
  Object.assign(process.env, { NIBBLE_LCD_CACHE: cache, NIBBLE_LCD_RUNTIME_MIRROR: `${mirror.url}/files/` })
  return { mirror, cache }
}

test("Every board's runtime is its own file of the pinned release", () => {
  assert.equal(runtimeAsset(pico).url, RELEASE)
  for (const board of boards) {
    const repository = board.chip === "rp2040" ? "pico" : "esp32"
    const pattern = `/devicescript-${repository}/releases/download/v2\\.16\\.1/devicescript-\\w+-${board.id}[.-]`
    assert.match(runtimeAsset(board).url, new RegExp(pattern))
  }
})

test("The runtime is downloaded once, through a redirection as on GitHub, and then read from the cache", async (t) => {
  const { mirror } = await setUp(t, ({ url }, response) =>
    url === "/asset" ? response.end(runtime) : response.writeHead(302, { location: "/asset" }).end(),
  )
  assert.deepEqual((await loadRuntime(pico)).bytes, runtime)
  assert.deepEqual((await loadRuntime(pico)).bytes, runtime)
  assert.deepEqual(mirror.requests, ["/files/devicescript-rp2040-pico.uf2", "/asset"])
})

test("A damaged copy in the cache is downloaded again", async (t) => {
  const { mirror } = await setUp(t)
  truncateSync((await loadRuntime(pico)).path, 1024)
  assert.deepEqual((await loadRuntime(pico)).bytes, runtime)
  assert.equal(mirror.requests.length, 2)
})

test("One changed byte in a cached UF2 is noticed, and a file that is then saved by hand is used", async (t) => {
  const { mirror } = await setUp(t)
  const { path } = await loadRuntime(pico)
  writeFileSync(path, Buffer.from(runtime).fill(0, 40, 41))
  await mirror.close()
  for (let run = 0; run < 2; run++) await assert.rejects(loadRuntime(pico), /Cannot download/)
  const another = Buffer.from(runtime).fill(1, 40, 41)
  writeFileSync(path, another)
  assert.deepEqual((await loadRuntime(pico)).bytes, another)
})

test("A file that the pinned release lacks comes from the latest, and one that both lack gets advice", async (t) => {
  const latest = "/microsoft/devicescript-pico/releases/latest/download/devicescript-rp2040-pico.uf2"
  const { mirror } = await setUp(t, ({ url }, response) =>
    url === latest ? response.end(runtime) : response.writeHead(404).end(),
  )
  delete process.env.NIBBLE_LCD_RUNTIME_MIRROR
  const options = { origin: mirror.url }
  for (let run = 0; run < 2; run++) assert.deepEqual((await loadRuntime(pico, options)).bytes, runtime)
  assert.deepEqual(mirror.requests, [new URL(RELEASE).pathname, latest])
  await assert.rejects(loadRuntime(findBoard("esp32_devkit_c"), options), {
    code: "build-failed",
    message: /has no devicescript-esp32-esp32_devkit_c[^]*esp32\/releases\nor build it[^]*--runtime/,
  })
})

test("A cache that cannot be written does not stop the download", async (t) => {
  const { cache } = await setUp(t)
  writeFileSync(join(cache, "runtimes"), "in the way")
  assert.deepEqual((await loadRuntime(pico)).bytes, runtime)
})

test("Offline, the message names the file, where it is published, and both ways to supply it", async (t) => {
  const { mirror } = await setUp(t)
  await mirror.close()
  await assert.rejects(loadRuntime(pico), ({ message }: Error) =>
    ["ECONNREFUSED", RELEASE, "--runtime", runtimeAsset(pico).path].every((part) => message.includes(part)),
  )
})

const badAnswers: Record<string, [RequestListener, RegExp]> = {
  "A missing file": [(_, response) => response.writeHead(404).end(), /HTTP status 404/],
  "A sign-in page": [(_, response) => response.end("<html>"), /is not the DeviceScript runtime/],
  "An oversized file": [(_, response) => response.end(Buffer.alloc(17 << 20)), /too large/],
  "A download that breaks off": [
    (_, response) => response.write(runtime.subarray(0, 512), () => response.destroy()),
    /Cannot download/,
  ],
}
for (const [name, [answer, message]] of Object.entries(badAnswers)) {
  test(`${name} is reported and not cached`, async (t) => {
    const { cache } = await setUp(t, answer)
    await assert.rejects(loadRuntime(pico), { code: "build-failed", message })
    assert.deepEqual(readdirSync(cache), [])
  })
}

test("A named file is used with no download, and a folder or a missing file is refused", async (t) => {
  const { mirror, cache } = await setUp(t)
  const file = join(cache, "mine.uf2")
  await assert.rejects(loadRuntime(pico, { file }), { code: "bad-input", message: /mine\.uf2.*ENOENT/ })
  await assert.rejects(loadRuntime(pico, { file: cache }), { code: "bad-input", message: /not a file/ })
  writeFileSync(file, runtime)
  assert.deepEqual(await loadRuntime(pico, { file }), { bytes: runtime, path: file })
  assert.deepEqual(mirror.requests, [])
})
