import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { DeviceScriptManagerReg } from "jacdac-ts"
import { connect, resolveConfig } from "../../src/host/index.js"
import { deploy } from "../../src/tools/flash/deploy.js"
import { RuntimeDevice } from "../../src/tools/flash/runtime-device.js"
import { userProgram } from "../../src/tools/image/program.js"
import { keepLogFlowing } from "../../src/tools/program/log-flow.js"
import { FULL, glass, MACHINES, needsPico } from "../support/rig.js"
import { assertHealthy, boardRunning, started } from "./support.js"

const JSON_FILE = { module: "24x2", pins: { backlight: { pin: 15, dimmable: false } } }
const LOOPS = {
  "writes a counter": 'let n = 0; while (true) await lcd.write(0, 0, "n=" + n++)',
  ...(FULL && {
    "changes nothing": 'while (true) await lcd.write(0, 0, "n=0")',
    "writes the standard register": 'let n = 0; while (true) await screen.message.write("n=" + n++)',
    "runs in three fibers": `async function spin(column: number) { while (true) await lcd.write(0, column, "n=" + ds.millis() % 10) }
      spin.start(8); spin.start(16); await spin(0)`,
    "sets the backlight": 'await lcd.write(0, 0, "n=0"); let n = 0; while (true) lcd.backlight(n++ & 1)',
  }),
}

for (const { kind, name, options } of MACHINES) {
  describe(`a program beside a host, ${name}`, options, () => {
    for (const [what, loop] of Object.entries(LOOPS)) {
      it(`a loop that only ${what} lets a host write, and flash`, async () => {
        const board = await boardRunning(started(loop), kind, JSON_FILE)
        await board.run(2500)
        assert.match(glass(board)[0], /^n=\d/)
        const lcd = await connect({ port: board })
        assert.match((await lcd.read()).text[0], /^n=\d/)
        await lcd.write(1, 0, "host")
        await lcd.close()

        const target = kind === "vm" ? "vm" : "board"
        const next = userProgram(started('await lcd.show("next")'), target, resolveConfig(JSON_FILE))
        const device = await RuntimeDevice.open(board)
        await deploy(device, next, () => {})
        await device.close()
        await board.run(4000)
        assert.deepEqual([glass(board), board.panics], [["next", ""], []])
      })
    }

    it("calls through screen and lcd take effect in their order", async () => {
      const body = `await screen.message.write("first")
        await lcd.write(1, 0, "second")
        await ds.sleep(3000)
        await lcd.write(1, 0, "wiped")
        await screen.message.write("third")
        await lcd.write(0, 6, await screen.message.read())`
      const board = await boardRunning(started(body), kind)
      await board.run(3000)
      assert.deepEqual(glass(board), ["first", "second"])
      await board.run(3000)
      assert.deepEqual(glass(board), ["third third", ""])
      assertHealthy(board)
    })
  })
}

it("a program that is stopped and started at once, as by devs, starts every time", needsPico, async (t) => {
  const board = await boardRunning(started('await lcd.show("started")'), "pico")
  await board.run(2500)
  const device = await RuntimeDevice.open(board)
  // As devs does, this keeps talking. The runtime can lose its alarm as it starts a program, before any of it runs.
  const stopTalking = keepLogFlowing(device.connection)
  t.after(() => (stopTalking(), device.close()))
  for (let pauseMs = 0; pauseMs < 20; pauseMs += 2) {
    await device.writeFlag(device.manager, DeviceScriptManagerReg.Running, false)
    board.module.corrupt("ddram", 0, 0x58)
    await board.run(pauseMs)
    await device.writeFlag(device.manager, DeviceScriptManagerReg.Running, true)
    await board.run(1500 + 7 * pauseMs)
    assert.deepEqual([glass(board)[0], board.panics], ["started", []], board.log.join("\n"))
  }
})
