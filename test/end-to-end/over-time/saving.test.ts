import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../../src/host/index.js"
import { Settings } from "../../../src/host/link/settings.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { foreignClient } from "../../support/foreign-client.js"
import { PANEL } from "../../support/panel.js"
import { glass, makeBoard, rig } from "../../support/rig.js"
import { until } from "../../support/watch.js"

async function settingsOf(board: SimulatedBoard): Promise<Settings> {
  const { connection, runtime } = await foreignClient(board)
  return new Settings(connection, runtime)
}

describe("saving", () => {
  it("keeps the board's own screens going, with the backlight as it was set", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.backlight(false)
    await lcd.save()
    await lcd.close()
    board.powerCycle()
    await until(board, () => glass(board)[2] === "up 00:00:02")
    await until(board, () => glass(board)[2] === "up 00:00:03")
    await board.press("down")
    assert.match(glass(board)[1], /^Wind/)
    await until(board, () => glass(board)[0].startsWith("Hall"))
    assert.equal(board.backlight, 0)
  })

  it("takes the backlight alone while a host has the display, and leaves a saved screen as it is", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    const atPowerOn = async () => {
      await lcd.release()
      board.powerCycle()
      board.unplug()
      await board.run(1500)
      const seen = [glass(board)[0], board.backlight.toFixed(1)]
      board.plugIn()
      return seen
    }
    await Promise.all([lcd.show("passing"), lcd.backlight(0.5), lcd.save({ backlightOnly: true })])
    assert.deepEqual(await atPowerOn(), ["Hall   --ﾟC", "0.5"])
    await Promise.all([lcd.show("saved"), lcd.save()])
    await Promise.all([lcd.show("passing"), lcd.backlight(0.3), lcd.save({ backlightOnly: true })])
    assert.deepEqual(await atPowerOn(), ["saved", "0.3"])
  })

  it("takes the screen and the light that an alert covers", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await Promise.all([
      lcd.show("beneath"),
      lcd.backlight(false),
      lcd.alert("RING", { backlight: "on" }),
      lcd.save(),
    ])
    await lcd.close()
    board.powerCycle()
    await board.run(1500)
    assert.deepEqual([glass(board)[0], board.backlight], ["beneath", 0])
  })

  it("blanks the cells outside a screen from a smaller module when a host's time is up", async (t) => {
    const small = await rig(t, { json: { module: "16x2" } })
    await Promise.all([small.lcd.show(["saved on", "a 16x2"]), small.lcd.save()])
    const board = await makeBoard({ json: { module: "20x4" } })
    const [from, to] = [await settingsOf(small.board), await settingsOf(board)]
    for (const key of ["nlcd.0.0", "nlcd"]) await to.set(key, await from.get(key))
    board.powerCycle()

    const lcd = await connect({ port: board })
    t.after(() => lcd.close())
    const full = "x".repeat(20)
    await lcd.show([full, full, full, { text: "a marquee that is longer than the row", marquee: true }], {
      forMs: 500,
    })
    await board.run(1500)
    assert.deepEqual(glass(board), ["saved on", "a 16x2", "", ""])
  })
})
