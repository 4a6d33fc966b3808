import assert from "node:assert/strict"
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import {
  chmodSync,
  chownSync,
  realpathSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs"
import { dirname, join } from "node:path"
import { describe, it, type TestContext } from "node:test"
import { pathToFileURL } from "node:url"
import { packageRoot, packageVersion } from "../src/host/package.js"
import { FIRMWARE_VERSION } from "../src/shared/version.js"
import { observe, startMosquitto } from "./bridges/mqtt/support.js"
import { needsRoot, servedBoard } from "./host/share/support.js"
import { eventually, tempFolder } from "./support/command.js"
import { fakeRuntime } from "./support/fake-runtime.js"
import { needs } from "./support/programs.js"
import { glass } from "./support/rig.js"

const HOST_PROGRAM = `
import { connect, LcdError, type TextResult } from "nibble-lcd"
import { SimulatedBoard } from "nibble-lcd/sim"

const board = new SimulatedBoard()
const lcd = await connect({ port: board })
const result: TextResult = await lcd.show(["typed"])
// @ts-expect-error A row is a number, so the types are there and are not any.
await lcd.write("0", 0, "x").catch((error) => console.log(error instanceof LcdError))
console.log(result.cut, String.fromCharCode(...board.module.state().visible[0]).trim())
await lcd.close()
`

/** As a DynamicUser has: no account. */
const SERVICE_ID = 61_000
const MAX_INSTALLED_BYTES = 60e6

/** Without the settings of the run that started the tests. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_TEST|TSX_|NIBBLE_LCD_)/.test(name),
  ),
)
const run = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, {
    cwd,
    // An empty cache, so that the installed package has to compile the firmware by itself.
    env: { ...env, NIBBLE_LCD_CACHE: join(cwd, "node_modules/.cache") },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  })

/** As `du` counts: whole blocks. */
function bytesOnDisk(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => lstatSync(join(folder, name)).blocks * 512)
    .reduce((sum, bytes) => sum + bytes)
}

function stamps(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => [
    name,
    statSync(join(folder, name)).mtimeMs,
  ])
}

function checkInstalled(t: TestContext, specifier: string) {
  const project = tempFolder(t)
  writeFileSync(join(project, "package.json"), '{ "name": "user", "version": "1.0.0", "type": "module" }')
  run(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", specifier)
  const bytes = bytesOnDisk(join(project, "node_modules"))
  t.diagnostic(`${(bytes / 1e6).toFixed(1)} MB installed`)
  assert.ok(bytes <= MAX_INSTALLED_BYTES, `${bytes} bytes are installed`)
  const bin = (name: string, ...args: string[]) =>
    run(project, join(project, "node_modules/.bin", name), ...args)
  const installed = join(project, "node_modules/nibble-lcd")
  const before = stamps(installed)

  assert.match(bin("lcd", "show", "--sim", "Hello", "world"), /│Hello +│\n│world +│/)
  bin("lcd", "init", "--module", "20x4", "--board", "pico")
  writeFileSync(join(project, "runtime.uf2"), fakeRuntime("pico"))
  bin("lcd", "build", "--runtime", "runtime.uf2", "-o", "display.uf2")
  assert.ok(
    statSync(join(project, "display.uf2")).size > statSync(join(project, "runtime.uf2")).size + 20_000,
  )
  assert.deepEqual(stamps(installed), before)
  for (const file of ["LICENSE", "src/sim/web/page", "docs/system"]) statSync(join(installed, file))
  const bundled = readdirSync(join(installed, "dist/vendor")).filter((name) => name.endsWith(".js"))
  assert.deepEqual(bundled, ["jacdac-ts.js", "wokwi-elements.js"])
  for (const name of bundled) {
    const licence = readFileSync(join(installed, "dist/vendor", name.replace(/js$/, "LICENSE")), "utf8")
    assert.match(licence, /Copyright/)
  }

  writeFileSync(join(project, "host.ts"), HOST_PROGRAM)
  const types = ["--typeRoots", join(packageRoot, "node_modules/@types"), "--types", "node", "--skipLibCheck"]
  const tsc = join(packageRoot, "node_modules/typescript/bin/tsc")
  run(
    project,
    process.execPath,
    tsc,
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    ...types,
    "host.ts",
  )
  assert.equal(run(project, process.execPath, "host.js"), "true\nfalse typed\n")

  mkdirSync(join(project, "src"))
  writeFileSync(join(project, "devsconfig.json"), "{}")
  writeFileSync(join(project, "src/main.ts"), readFileSync(join(installed, "docs/examples/clock.ts")))
  bin("devs", "build")
  assert.ok(
    readFileSync(join(project, ".devicescript/bin/bytecode.devs")).includes("Big digits can show only"),
  )
}

describe("the package", () => {
  const installing = {
    skip: process.env.NIBBLE_LCD_TEST_PACKAGE
      ? needs("git").skip
      : "installs from the registry: set NIBBLE_LCD_TEST_PACKAGE=1",
  }
  const asService = { skip: installing.skip || needsRoot("socat", "mosquitto").skip }
  /** Of the last commit. Packing builds, and must not rewrite the dist/ that other tests are running. */
  function clone(t: TestContext): string {
    const folder = join(tempFolder(t), "nibble-lcd")
    run(packageRoot, "git", "clone", "--quiet", ".", folder)
    return folder
  }

  it("has the version that the firmware reports", () => {
    assert.equal(FIRMWARE_VERSION, packageVersion)
  })

  it("has scripts that Windows' cmd runs as a POSIX shell does", () => {
    const { scripts } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"))
    // Programs that npm provides, with plain or double-quoted words, joined by &&.
    const portable = /^(node|npm|tsx|eslint|prettier)( [\w./=:-]+| "[^"$%`\\]*")*$/
    for (const command of Object.values<string>(scripts).flatMap((script) => script.split(" && ")))
      assert.match(command, portable)
  })

  it("runs npm start in a fresh clone, and works when installed from npm pack", installing, (t) => {
    const source = clone(t)
    const output = run(source, "npm", "start")
    assert.match(output, /^(\n|> .*\n)*Installing the dependencies.*\n(\n|> .*\n)*┌/)
    assert.match(output, /Hello[^]*███[^]*Łódź 21°C/)
    run(source, "npm", "pack")
    checkInstalled(t, join(source, `nibble-lcd-${packageVersion}.tgz`))
  })

  it(
    "runs its services' commands as an unprivileged user, after the manual's install",
    asService,
    async (t) => {
      const source = clone(t)
      const [prefix, runtime] = [tempFolder(t), tempFolder(t)]
      run(source, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline")
      run(
        source,
        "npm",
        "install",
        "--global",
        "--install-links",
        ".",
        "--prefix",
        prefix,
        "--prefer-offline",
      )
      // The clone stays private, as a home is.
      chmodSync(prefix, 0o755)
      chownSync(runtime, SERVICE_ID, SERVICE_ID)

      const { board, port } = await servedBoard(t, "pty")
      chownSync(realpathSync(port), 0, SERVICE_ID)
      chmodSync(realpathSync(port), 0o660)
      const broker = await startMosquitto(t)
      const user = await observe(t, broker.url)
      const PATH = [join(prefix, "bin"), dirname(process.execPath), "/usr/bin", "/bin"].join(":")
      const settings = { PATH, BROKER: broker.url, OPTIONS: "--markup", NIBBLE_LCD_PORT: realpathSync(port) }
      for (const name of ["bridge", "mqtt"]) {
        const unit = join(prefix, `lib/node_modules/nibble-lcd/docs/system/nibble-lcd-${name}.service`)
        const command = /^ExecStart=(.*)/m
          .exec(readFileSync(unit, "utf8"))![1]
          .replace("/run/nibble-lcd", runtime)
        const service = spawn("/bin/sh", ["-c", `exec ${command}`], {
          ...{ cwd: "/", env: settings, uid: SERVICE_ID, gid: SERVICE_ID },
          stdio: ["ignore", "ignore", "inherit"],
        })
        const ended = once(service, "close")
        t.after(() => (service.kill(), ended))
      }
      await user.hears(`nibble-lcd/${board.id}/availability`, "online")
      await eventually(() => writeFileSync(realpathSync(join(runtime, "lcd")), "bridge"))
      await eventually(() => assert.equal(glass(board)[0], "bridge"))
      await user.send(`nibble-lcd/${board.id}/row/1/set`, "mqtt")
      await eventually(() => assert.deepEqual(glass(board), ["bridge", "mqtt"]))
    },
  )

  it("works when installed from a git URL", installing, (t) => {
    checkInstalled(t, `git+${pathToFileURL(clone(t))}`)
  })
})
