import assert from "node:assert/strict"
import { describe, it } from "node:test"
import type { Value } from "../../../src/host/index.js"
import { PANEL } from "../../support/panel.js"
import { glass, rig } from "../../support/rig.js"
import { film, replug, until } from "../../support/watch.js"

describe("live values", () => {
  it("show as -- until they are set, on every page, and leave the display with the board", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    assert.deepEqual(glass(board).slice(0, 2), ["Hall   --ﾟC", "Door     --"])
    await lcd.set({ temp: 21.456, door: "open", wind: 14 })
    assert.deepEqual(glass(board).slice(0, 2), ["Hall 21.5ﾟC", "Door   open"])
    await board.press("down")
    assert.deepEqual(glass(board).slice(0, 2), ["⓪se 21.456", "Wind  14 km/h, and r"])
    await lcd.set("temp", null)
    await until(board, () => glass(board)[0] === "Hall   --ﾟC")
    await lcd.close()
    board.powerCycle()
    await until(board, () => glass(board)[1] === "Door     --")
  })

  it("are never cut into another number", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    const CASES: [Value, shown: string, cut: boolean][] = [
      [0, "   0", false], [-0, "   0", false], [0.1 + 0.2, "0.30", false], [-12.5, " -13", false], [99.96, " 100", false],
      [1e-7, "0.00", false], ["21,46", "21,5", false], [" 7\n", "   7", false], ["", "    ", false], [".12345", "0.12", false],
      [-0.004, " 0.0", false], ["−3.25", "-3.3", false],
      [12345, "####", true], [-1000, "####", true], [9999.5, "####", true], [1e21, "####", true], [1e300, "####", true],
      ["1.5e9", "####", true], ["1,234", "####", true], ["12 345", "####", true], ["21.5°", "####", true],
      ["$12345", "   $", true], ["<1 000", "   <", true], ["closed", "clos", true], ["a\nb", " a b", false],
    ] // prettier-ignore
    const seen = []
    for (const [value] of CASES) {
      const { cut } = await lcd.set("temp", value)
      seen.push([value, glass(board)[0].slice(5, 9), cut])
    }
    assert.deepEqual(seen, CASES)
  })

  it("spell a letter that the ROM lacks, and say so", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    const { approximated } = await lcd.set("door", "fermé")
    assert.deepEqual([glass(board)[1], approximated[0].character], ["Door  ferme", "é"])
  })

  it("go back to -- each after its own time, with no host", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.set({ temp: 1, door: "open" }, { forMs: 500 })
    await lcd.set("door", "shut", { forMs: 1500 })
    await lcd.close()
    await board.run(1000)
    assert.deepEqual(glass(board).slice(0, 2), ["Hall   --ﾟC", "Door   shut"])
    await board.run(600)
    assert.equal(glass(board)[1], "Door     --")
  })

  it("wait behind a host's text", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.show("mine", { forMs: 500 })
    assert.equal((await film(board, glass, () => lcd.set("temp", 5))).length, 1)
    await until(board, () => glass(board)[0] === "Hall    5ﾟC")
  })

  it("keep a marquee in its place", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await board.press("down")
    await until(board, () => glass(board)[1].startsWith("d  -- km/h"))
    await lcd.set("wind", 120)
    assert.match(glass(board)[1], /^d 120 km\/h/)
  })

  it("come back after a power cut, unless their time is up", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await lcd.set("temp", 21)
    await lcd.set("door", "open", { forMs: 300 })
    board.powerCycle()
    await replug(board, lcd, 500)
    assert.deepEqual(glass(board).slice(0, 2), ["Hall   21ﾟC", "Door     --"])
  })

  it("are refused together for one unknown name or wrong value", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    await assert.rejects(lcd.set({ temp: 1, tmep: 2 }), {
      code: "bad-argument",
      message: /"tmep".* temp, door, wind/,
    })
    for (const door of [NaN, Infinity, undefined, true, {}]) {
      await assert.rejects(lcd.set({ temp: 1, door: door as never }), {
        code: "bad-argument",
        message: /door/,
      })
    }
    await assert.rejects(lcd.set("temp", 1, { forMs: 0 }), { code: "bad-argument", message: /forMs/ })
    await board.run(100)
    assert.equal(glass(board)[0], "Hall   --ﾟC")
    await assert.rejects((await rig(t)).lcd.set("temp", 1), { message: /\{value temp 4\}.*`lcd flash`/ })
  })
})
