import assert from "node:assert/strict"
import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "node:test"
import { SerialPort } from "serialport"
import { serveTcp } from "../../src/sim/index.js"
import { bytes, FE, goTo, startLcdd } from "../bridges/matrix-orbital/support.js"
import { eventually, runLcd, startLcd, tempFolder } from "../support/command.js"
import { needs } from "../support/programs.js"
import { FULLY_WIRED, glass, makeBoard } from "../support/rig.js"

test("LCDd drives a board with the lines that the bridge prints", needs("socat", "LCDd"), async (t) => {
  const board = await makeBoard({ json: FULLY_WIRED })
  board.startRealTime()
  const server = await serveTcp(board)
  t.after(() => (board.stopRealTime(), server.close()))
  const folder = tempFolder(t)
  const bridge = startLcd(t, ["bridge", "--port", server.address, "--id", board.id, "--pty", "lcd"], {
    cwd: folder,
  })
  const [, settings] = await bridge.printed(/# For LCDd.conf\n([^]*)# For lcd4linux.conf[^]*Ctrl-C/)
  assert.match(settings, /^Size=24x2$/m)
  await startLcdd(t, settings.split("\n"))
  await eventually(() => assert.match(glass(board)[0], /^██ LCDproc Server █████.$/))

  assert.equal((await bridge.stop()).status, 0)
  assert.equal(lstatSync(join(folder, "lcd"), { throwIfNoEntry: false }), undefined)
  assert.match(glass(board)[0], /LCDproc Server/)
})

test(
  "with --sim it answers on a name in the runtime folder, and prints the last screen",
  needs("socat"),
  async (t) => {
    const folder = tempFolder(t)
    const bridge = startLcd(t, ["bridge", "--sim", "--json", "--latin1"], {
      env: { XDG_RUNTIME_DIR: folder },
    })
    await bridge.printed(/Ctrl-C/)
    const port = new SerialPort({ path: join(folder, "nibble-lcd.pty"), baudRate: 19200 })
    port.write(bytes(goTo(2, 2), "5°", [FE, 0x37]))
    // The reply shows that the text before it has been read.
    assert.deepEqual(await new Promise((resolve) => port.once("data", resolve)), Buffer.of(0x33))
    await new Promise((resolve) => port.close(resolve))
    const { status, stdout } = await bridge.stop()
    assert.equal(status, 0)
    assert.deepEqual(JSON.parse(stdout).visible[1].slice(0, 3), [0x20, 0x35, 0xdf])
  },
)

test("a file that has the terminal's name is left alone", async (t) => {
  const file = join(tempFolder(t), "notes")
  writeFileSync(file, "mine")
  const { status, stderr } = await runLcd(t, ["bridge", "--sim", "--pty", file])
  assert.deepEqual([status, readFileSync(file, "utf8")], [3, "mine"])
  assert.match(stderr, /notes exists already/)
})

test("without socat, the bridge names it", async (t) => {
  const folder = tempFolder(t)
  const path = join(folder, "lcd")
  const { status, stderr } = await runLcd(t, ["bridge", "--sim", "--pty", path], { env: { PATH: folder } })
  assert.deepEqual([status, existsSync(path)], [3, false])
  assert.match(stderr, /needs the program socat/)
})
