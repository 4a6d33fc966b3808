import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../../src/host/index.js"
import { PANEL } from "../../support/panel.js"
import { glass, rig } from "../../support/rig.js"
import { cursors, film, lookOf, looks, replug, until } from "../../support/watch.js"

const level = (board) => Number(board.backlight.toFixed(2))

describe("an alert", () => {
  it("ends in time with no host, and gives way to what was written meanwhile", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.show(["ЖЩЮЯБДЛФ", "old"])
    await lcd.cursor({ row: 3, column: 1, underline: true })
    await lcd.alert("żłęśćźąń", { forMs: 1500 })
    await lcd.close()
    assert.deepEqual([looks(board)[0].slice(0, 8), cursors(board)], [[..."żłęśćźąń"].map(lookOf), []])
    const other = await connect({ port: board })
    assert.equal(
      (await film(board, looks, () => other.setRow(1, "new Ж").finally(() => other.close()))).length,
      1,
    )
    await until(board, () => cursors(board).join() === "3,1", 1600)
    assert.deepEqual(looks(board)[0].slice(0, 8), [..."ЖЩЮЯБДЛФ"].map(lookOf))
    assert.deepEqual(looks(board)[1].slice(0, 5), [..."new Ж"].map(lookOf))
  })

  it("is what read() gives, unless that asks for the screen under it", async (t) => {
    const { lcd } = await rig(t, { json: PANEL })
    await Promise.all([lcd.show("Ärger"), lcd.backlight(false), lcd.alert("Tür Ü", { backlight: "on" })])
    const read = async (options?) => {
      const { text, alert, backlight } = await lcd.read(options)
      return [text[0].trimEnd(), alert, backlight]
    }
    assert.deepEqual(
      [await read(), await read({ underAlert: true })],
      [
        ["Tür Ü", true, 1],
        ["Ärger", true, 0],
      ],
    )
    await lcd.dismiss()
    assert.deepEqual(await read(), ["Ärger", false, 0])
  })

  it("is replaced by the next, and ended by a key, dismiss() or release()", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.show("mine")
    await lcd.alert(["first", "alert"], { forMs: 200 })
    await lcd.alert("second")
    await board.run(400)
    assert.deepEqual(glass(board), ["second", "", "", ""])
    const seen = []
    for (const end of [() => board.press("button"), () => lcd.dismiss(), () => lcd.release()]) {
      await lcd.alert("again")
      await end()
      seen.push(glass(board)[0])
    }
    assert.deepEqual(seen, ["mine", "mine", "Hall   --ﾟC"])
  })

  it("flashes the backlight, and then gives the level that was set meanwhile", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.backlight(0.5)
    await lcd.alert("RING", { forMs: 1400, backlight: "flash" })
    await lcd.backlight(0.7)
    const levels = []
    for (const waitMs of [100, 300, 300, 300, 600]) levels.push((await board.run(waitMs), level(board)))
    assert.deepEqual(levels, [1, 0, 1, 0, 0.7])
  })

  it("scrolls a long text, and stays through a pulled cable", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.alert("Someone is at the front door", { overflow: "scroll", stepMs: 200 })
    await replug(board, lcd)
    await until(board, () => glass(board)[0].includes("front door"), 2000)
  })

  it("is not shown when its time is up before the board is back", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.show("mine")
    board.unplug()
    const late = assert.rejects(lcd.alert("late", { forMs: 300 }), { code: "timeout" })
    const frames = await film(board, glass, () => Promise.all([late, replug(board, lcd, 600)]))
    assert.equal(frames.length, 1)
  })

  it("rejects with a wiring error while a backpack is missing, and shows once that is back", async (t) => {
    const { board, lcd } = await rig(t, { backpack: "pcf8574", faults: true })
    board.backpack!.unplug()
    await assert.rejects(lcd.alert("RING", { forMs: 60_000 }), { code: "wiring", message: /SDA and SCL/ })
    await assert.rejects(lcd.show("beneath"), { code: "wiring" })
    board.backpack!.plugIn()
    await until(board, () => glass(board).join() === "RING,")
    await lcd.dismiss()
    assert.deepEqual(glass(board), ["beneath", ""])
  })
})

describe("a backlight that sleeps", () => {
  it("is not kept awake by text and values, and is woken by a key, an alert and a new level", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await Promise.all([lcd.setRepair(false), lcd.backlight(0.8)])
    for (const wake of [
      () => board.press("up"),
      () => lcd.alert("RING", { forMs: 200 }),
      () => lcd.backlight(0.8),
    ]) {
      await board.run(9000)
      await Promise.all([lcd.show("text"), lcd.set("temp", 1)])
      assert.equal(level(board), 0.8)
      await board.run(1500)
      await replug(board, lcd)
      assert.deepEqual([level(board), (await lcd.read()).backlight.toFixed(2)], [0.25, "0.25"])
      await Promise.all([wake(), board.run(50)])
      assert.equal(level(board), 0.8)
    }
  })
})
