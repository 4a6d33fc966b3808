import assert from "node:assert/strict"
import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { stockProgram } from "../../src/tools/image/program.js"
import { resolveConfig } from "../../src/host/index.js"
import { startMirror } from "../tools/image/mirror.js"
import { flashAfter } from "../tools/image/uf2.js"
import { runLcd, tempFolder } from "../support/command.js"
import { fakeRuntime } from "../support/fake-runtime.js"
import { slow } from "../support/slow.js"

function project(t: TestContext, json: object = { module: "24x2" }, board = "pico") {
  const cwd = tempFolder(t)
  writeFileSync(join(cwd, "devicescript.json"), JSON.stringify(json))
  writeFileSync(join(cwd, "runtime"), fakeRuntime(board))
  const build = (...args: string[]) => runLcd(t, ["build", "--runtime", "runtime", ...args], { cwd })
  return { cwd, build, read: (name: string) => readFileSync(join(cwd, name)) }
}

test("lcd build writes the configured firmware as one UF2 and nothing else, with warnings about its screens", async (t) => {
  const json = { module: "8x1", screens: [{ rows: ["漢 and too long"] }] }
  const { cwd, build, read } = project(t, json)
  const { status, stdout, stderr } = await build("-o", "lcd.uf2")
  assert.equal(status, 0, stderr)
  assert.match(stdout, /Wrote lcd\.uf2: 8x1 on Raspberry Pi Pico/)
  assert.match(stderr, /does not fit 8x1.*Shown approximately: "漢"/s)
  assert.deepEqual(readdirSync(cwd).sort(), ["devicescript.json", "lcd.uf2", "runtime"])
  assert.ok(flashAfter(read("lcd.uf2")).includes(Buffer.from(stockProgram(resolveConfig(json), "board"))))
})

test("lcd build takes a program and a board, and says where esptool must write the image", async (t) => {
  const { cwd, build, read } = project(t, { module: "24x2" }, "esp32_devkit_c")
  writeFileSync(join(cwd, "mine.ts"), 'console.log("a program of my own")')
  const { stdout, stderr } = await build("-o", "lcd.uf2", "--board", "esp32_devkit_c", "--program", "mine.ts")
  assert.match(stdout, /at 0x1000 with esptool --chip esp32\./)
  assert.match(stderr, /is a \.bin file/)
  assert.ok(read("lcd.uf2").includes("a program of my own"))
})

test("lcd build names the runtime when offline, downloads it once, and then works offline", async (t) => {
  const [cwd, cache] = [tempFolder(t), tempFolder(t)]
  const mirror = await startMirror(t, (_, response) => response.end(fakeRuntime("pico")))
  const offline = await startMirror(t)
  await offline.close()
  const build = ({ url }: { url: string }) =>
    runLcd(t, ["build", "-o", "lcd.uf2"], {
      cwd,
      env: { NIBBLE_LCD_CACHE: cache, NIBBLE_LCD_RUNTIME_MIRROR: url },
    })

  const failed = await build(offline)
  assert.equal(failed.status, 3)
  assert.match(failed.stderr, /No devicescript\.json is here/)
  assert.match(failed.stderr, /Get devicescript-rp2040-pico\.uf2 from\s+https:\/\/github\.com\/.*v2\.16\.1/)
  assert.deepEqual(readdirSync(cwd), [])
  assert.match((await build(mirror)).stdout, /^Downloading .*Wrote lcd\.uf2/s)
  assert.match((await build(offline)).stdout, /^Wrote lcd\.uf2/)
})

test("lcd build never writes over its own inputs, under any name", async (t) => {
  const { cwd, build, read } = project(t)
  writeFileSync(join(cwd, "mine.ts"), "console.log(1)")
  linkSync(join(cwd, "devicescript.json"), join(cwd, "link.uf2"))
  for (const [output, input] of Object.entries({
    "link.uf2": "configuration",
    "./runtime": "runtime",
    "mine.ts": "program",
  })) {
    const before = read(output)
    const { status, stderr } = await build("--program", "mine.ts", "-o", output)
    assert.deepEqual([status, stderr], [2, `-o ${output} names the ${input}. Choose another file.\n`])
    assert.deepEqual(read(output), before)
  }
})

test(
  "lcd build reports a missing or wrong program, a wrong runtime and an output that cannot be written",
  slow(),
  async (t) => {
    const { cwd, build } = project(t)
    writeFileSync(join(cwd, "wrong.ts"), "nonsense()")
    for (const [args, status, message] of [
      [["--program", "absent.ts"], 2, /Cannot read absent\.ts/],
      [["--program", "wrong.ts"], 2, /does not compile.*wrong\.ts:1.*nonsense/s],
      [["--board", "pico_w"], 3, /runtime is not the DeviceScript runtime for pico_w/],
      [["-o", "absent/lcd.uf2"], 2, /Cannot write absent\/lcd\.uf2/],
    ] as const) {
      const result = await build("-o", "lcd.uf2", ...args)
      assert.match(result.stderr, message)
      assert.equal(result.status, status)
    }
    assert.ok(!existsSync(join(cwd, "lcd.uf2")))
  },
)
