import assert from "node:assert/strict"
import { spawnSync } from "node:child_process"
import { appendFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it } from "node:test"
import { packageRoot } from "../../src/host/package.js"
import { eventually, runLcd, startLcd } from "../support/command.js"
import { glass, MACHINES, makeBoard, needsPico, picoFiles } from "../support/rig.js"
import { example, folderWith, served, started } from "./support.js"
import { slow } from "../support/slow.js"

const HELPER = `export function boom(): void {\n  throw new Error("No coffee left")\n}\n`
const throwing = (afterMs: number) => ({
  "sign.ts": `import { boom } from "./parts/helper"\n${started(`console.log("up", 1 + 1)\nawait ds.sleep(${afterMs})\nboom()`)}`,
  "parts/helper.ts": HELPER,
})
const EXCEPTION = /Uncaught Error: No coffee left\n +at boom \(parts.helper\.ts:2\)\n +at sign\.ts:7/

describe("lcd sim --program", () => {
  it("prints the console and an exception at once, with the user's own files and lines", async (t) => {
    const sim = startLcd(t, ["sim", "--program", "sign.ts"], { cwd: folderWith(t, throwing(1500)) })
    await sim.printed(EXCEPTION)
    assert.match(sim.output.stderr, /^up 2\n/)
    assert.equal((await sim.stop()).status, 1)
  })

  it("does so on the emulated Pico too", needsPico, async (t) => {
    const pico = ["--runtime", picoFiles!.runtime, "--boot-rom", picoFiles!.bootRom, "--after", "5s"]
    const cwd = folderWith(t, throwing(1500))
    const { status, stderr } = await runLcd(t, ["sim", "--program", "sign.ts", ...pico], { cwd })
    assert.match(stderr, EXCEPTION)
    assert.equal(status, 1)
  })

  for (const [files, place] of [
    [{ "sign.ts": started('await lcd.shwo("x")') }, /sign\.ts:4:11: .*'shwo'/],
    [{ "sign.ts": 'import "./b"', "b.ts": "\nconst n: number = 'x'" }, /b\.ts:2:7: /],
    [{ "sign.ts": '\nimport "./missing"' }, /sign\.ts:2: There is no file/],
    [{ "sign.ts": 'import { connect } from "nibble-lcd"' }, /sign\.ts:1: .*nibble-lcd\/firmware/],
  ] as const) {
    it(`names the place of a mistake, with status 2: ${place.source}`, slow(), async (t) => {
      const cwd = folderWith(t, files)
      const { status, stderr } = await runLcd(t, ["sim", "--program", "sign.ts", "--after", "1s"], { cwd })
      assert.match(stderr, place)
      assert.equal(status, 2)
    })
  }

  const BY_NAME = `import { pins } from "@dsboard/pico"
import { startLcd } from "nibble-lcd/firmware"
const data = [pins.GP18, pins.GP19, pins.GP20, pins.GP21]
const { lcd } = await startLcd({ columns: 24, rows: 2, pins: { rs: pins.GP16, e: pins.GP17, data } })
await lcd.show("By name")
console.log("shown")`

  it("knows pins by their board's names", async (t) => {
    const cwd = folderWith(t, { "sign.ts": BY_NAME })
    const { status, stdout } = await runLcd(t, ["sim", "--program", "sign.ts", "--after", "2s"], { cwd })
    assert.match(stdout, /│By name +│/)
    assert.equal(status, 0)
  })

  it("and devs run does not throw on them", slow(), (t) => {
    const source = `${BY_NAME}\nimport { restart } from "@devicescript/core"\nrestart()`
    const cwd = folderWith(t, { "src/main.ts": source, "devsconfig.json": "{}", "node_modules/.keep": "" })
    symlinkSync(packageRoot, join(cwd, "node_modules/nibble-lcd"))
    const devs = [
      join(packageRoot, "node_modules/@devicescript/cli/devicescript"),
      "run",
      "--test",
      "--test-self-exit",
    ]
    const { stdout, stderr } = spawnSync(process.execPath, [...devs, "src/main.ts"], {
      cwd,
      encoding: "utf8",
    })
    assert.match(stdout + stderr, /shown/)
    assert.doesNotMatch(stdout + stderr, /TypeError|Unhandled/)
  })

  it("gives a sensor's driver a reading, or none", slow(), async (t) => {
    const cwd = folderWith(t, { "main.ts": example("thermometer.ts") })
    const run = (...args) => runLcd(t, ["sim", "--program", "main.ts", "--after", "5s", ...args], { cwd })
    assert.match((await run()).stdout, / 21\.5°C/)
    assert.match((await run("--sensor", "-7,5")).stdout, / -7\.5°C/)
    assert.match((await run("--sensor", "none")).stdout, /No sensor found/)
  })

  it("with --watch, runs each saved file, and waits through a mistake", slow(), async (t) => {
    const cwd = folderWith(t, {
      "main.ts": `import { WORD } from "./word"\n${started("await lcd.show(WORD); console.log(WORD)")}`,
      "word.ts": 'export const WORD = "first"',
    })
    const sim = startLcd(t, ["sim", "--program", "main.ts", "--watch"], { cwd })
    await sim.printed(/^first$/m)
    writeFileSync(join(cwd, "word.ts"), "export const WORD = oops")
    await sim.printed(/word\.ts:1:21: [^]*Waiting for a file/)
    writeFileSync(join(cwd, "word.ts"), 'export const WORD = "second"')
    await sim.printed(/^second$/m)
    const { status, stdout } = await sim.stop()
    assert.match(stdout, /│second +│/)
    assert.equal(status, 0)
  })
})

for (const { kind, name, options } of MACHINES) {
  describe(`a program on a board, ${name}`, options, () => {
    it("flash, doctor and log all tell why it stops at its start", slow(), async (t) => {
      const files = throwing(0)
      files["sign.ts"] = files["sign.ts"].replace(/const \{ lcd.*/, "")
      const cwd = folderWith(t, files)
      const port = await served(t, await makeBoard({ kind }))
      const flashed = await runLcd(t, ["flash", "--port", port, "--program", "sign.ts"], { cwd })
      assert.match(flashed.stderr, EXCEPTION)
      assert.equal(flashed.status, 3)
      const doctor = await runLcd(t, ["doctor", "--port", port], { cwd })
      assert.match(doctor.stdout, EXCEPTION)
      assert.equal(doctor.status, 1)
      const log = startLcd(t, ["log", "--port", port], { cwd })
      await log.printed(EXCEPTION)
      assert.equal((await log.stop()).status, 0)
    })

    it("doctor tells of one that stops after it has served the display", slow(), async (t) => {
      const cwd = folderWith(t, throwing(1500))
      const port = await served(t, await makeBoard({ kind }))
      assert.match(
        (await runLcd(t, ["flash", "--port", port, "--program", "sign.ts"], { cwd })).stderr,
        EXCEPTION,
      )
      assert.match((await runLcd(t, ["doctor", "--port", port], { cwd })).stdout, /No coffee left/)
    })

    it("flash --watch installs each save and prints its log, beside other programs", slow(), async (t) => {
      const saying = (word: string) =>
        started(`await lcd.setRow(0, "${word}"); setInterval(() => console.log("${word}"), 500)`)
      const cwd = folderWith(t, { "main.ts": saying("first") })
      const board = await makeBoard({ kind })
      const port = await served(t, board)
      const watch = startLcd(t, ["flash", "--port", port, "--program", "main.ts", "--watch"], { cwd })
      await watch.printed(/^first$/m)
      const log = startLcd(t, ["log", "--port", port])
      writeFileSync(join(cwd, "main.ts"), saying("second"))
      await Promise.all([watch.printed(/^second$/m), log.printed(/^second$/m)])
      assert.equal((await runLcd(t, ["show", "--port", port, "--row", "1", "host"])).status, 0)
      await eventually(() => assert.deepEqual(glass(board), ["second", "host"]))
    })
  })
}

it("lcd init --program writes a starter that runs, and that an editor can check", slow(), async (t) => {
  const cwd = folderWith(t, {})
  assert.equal((await runLcd(t, ["init", "--module", "16x2", "--program"], { cwd })).status, 0)
  const { stdout } = await runLcd(t, ["sim", "--program", "src/main.ts", "--after", "3s"], { cwd })
  assert.match(stdout, /│Hello +│\n│2 +│/)

  const tsc = [join(packageRoot, "node_modules/typescript/bin/tsc"), "-p", "src"]
  appendFileSync(
    join(cwd, "src/main.ts"),
    'import { pins } from "@dsboard/pico"\nawait lcd.show(pins.GP16.gpio)\n',
  )
  const errors = spawnSync(process.execPath, tsc, { cwd, encoding: "utf8" }).stdout.trim().split("\n")
  assert.equal(errors.length, 1, errors.join("\n"))
  assert.match(errors[0], /main\.ts\(13,16\).*'number'.*'string'/)

  const own = readFileSync(join(cwd, "src/main.ts"), "utf8")
  assert.match((await runLcd(t, ["init", "--program"], { cwd })).stdout, /Kept devicescript\.json\.\nKept /)
  assert.equal(readFileSync(join(cwd, "src/main.ts"), "utf8"), own)
})
