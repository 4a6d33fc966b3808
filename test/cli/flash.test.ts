import assert from "node:assert/strict"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { serveTcp } from "../../src/sim/serve.js"
import { bootDrive, NEW, OLD, runtimeFile } from "../tools/flash/support.js"
import { flashAfter } from "../tools/image/uf2.js"
import { runLcd, tempFolder } from "../support/command.js"
import { glass, makeBoard } from "../support/rig.js"
import { slow } from "../support/slow.js"

/** Every run names this board's address, so none looks at the machine's own ports or drives. */
async function setUp(t: TestContext, json: object) {
  const board = await makeBoard({ json })
  await board.run(2500)
  const server = await serveTcp(board)
  board.startRealTime()
  t.after(() => (board.stopRealTime(), server.close()))
  const cwd = tempFolder(t)
  writeFileSync(join(cwd, "devicescript.json"), JSON.stringify(NEW))
  const flash = (...args: string[]) => runLcd(t, ["flash", "--port", server.address, ...args], { cwd })
  return { board, cwd, flash }
}

test("lcd flash deploys to a running board, with progress, the hash and the display's answer", async (t) => {
  const { board, flash } = await setUp(t, OLD)
  const { status, stdout, stderr } = await flash()
  assert.deepEqual([status, stderr], [0, ""])
  assert.deepEqual(stdout.match(/\d+%/g), ["0%", "25%", "50%", "75%", "100%"])
  assert.match(stdout, new RegExp(`SHA-256.*Ready: tcp:\\S+  id ${board.id}  24x2`, "s"))
  assert.deepEqual(glass(board), ["flashed", ""])
})

test(
  "lcd flash --program installs a program of the user's, and a wrong one leaves the board as it was",
  slow(),
  async (t) => {
    const { board, cwd, flash } = await setUp(t, OLD)
    writeFileSync(join(cwd, "mine.ts"), "nonsense()")
    assert.match((await flash("--program", "mine.ts")).stderr, /does not compile/)
    assert.equal(glass(board)[0], "nibble-lcd")
    writeFileSync(
      join(cwd, "mine.ts"),
      `import { gpio } from "@devicescript/core"
import { startLcd } from "nibble-lcd/firmware"
const pins = { rs: gpio(16), e: gpio(17), data: [gpio(18), gpio(19), gpio(20), gpio(21)] }
await startLcd({ columns: 24, rows: 2, pins })`,
    )
    const { status, stderr } = await flash("--program", "mine.ts")
    assert.equal(status, 0, stderr)
    assert.deepEqual(glass(board), ["", ""])
  },
)

test("lcd flash --drive copies a valid UF2 there, and ends with the display's answer", async (t) => {
  const { flash } = await setUp(t, NEW)
  const drive = bootDrive(t)
  const { status, stdout, stderr } = await flash("--drive", drive, "--runtime", runtimeFile(t, "pico"))
  assert.equal(status, 0, stderr)
  assert.match(stdout, /Installing the runtime and the program through .*RPI-RP2.*Ready: /s)
  assert.ok(flashAfter(readFileSync(join(drive, "nibble-lcd.uf2"))).includes("flashed"))
})

test("lcd flash --full refuses a simulated board", async (t) => {
  const { flash } = await setUp(t, OLD)
  const { status, stderr } = await flash("--full", "--runtime", runtimeFile(t, "pico"))
  assert.equal(status, 2)
  assert.match(stderr, /is a simulated board/)
})
