import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { bar, connect, icon, sparkline } from "../../src/host/index.js"
import { type Dice, dice, pick } from "../support/dice.js"
import { BACKPACK_TYPES, dots, FULL, glass, LONG, makeBoard, rig } from "../support/rig.js"

const PIECES = [
  ..."abc XYZ 123 ÄÖÅéèñłżőřşğ ЖЩЮЯжщюя ΔΘΞΨλξψ €\\~°ｶ漢🙂\n\t",
  bar(0.3, 3),
  icon("heart"),
  sparkline([1, 4, 7]),
]

const DISPLAYS = [
  ...["24x2", "20x4", "16x1-split", "40x4"].map((module) => ({ module })),
  ...BACKPACK_TYPES.slice(0, FULL ? undefined : 1).map((backpack) => ({ module: "24x2", backpack })),
]

const text = (roll: Dice, most: number) =>
  Array.from({ length: roll(most) }, () => pick(roll, PIECES)).join("")
const screen = (roll: Dice, { columns, rows }) =>
  roll(2)
    ? text(roll, columns * rows + 12)
    : Array.from({ length: Math.max(rows, 2) }, () => text(roll, columns + 2))

function anyCall(roll: Dice, lcd): Promise<unknown> {
  return pick(roll, [
    () => lcd.show(screen(roll, lcd)),
    () => lcd.show(screen(roll, lcd), { overflow: "scroll", stepMs: 50, forMs: roll(2) ? 40 : undefined }),
    () => lcd.write(roll(lcd.rows), roll(lcd.columns), text(roll, 12)),
    () => lcd.setRow(roll(lcd.rows), { text: text(roll, 50), marquee: true, stepMs: 50 }),
    () => lcd.defineGlyph(roll(8), [roll(32), roll(32)]),
    () =>
      lcd.instruction(pick(roll, [0x01, 0x02, 0x04, 0x05, 0x06, 0x07, 0x18, 0x1c, 0x20, 0x28, 0x48, 0x85])),
    () => lcd.data([roll(256), roll(256)]),
    () => lcd.release(),
  ])()
}

describe("any sequence of screens", () => {
  for (const json of DISPLAYS) {
    it(`on ${Object.values(json).join(" behind ")} ends as the last screen alone would, and breaks no rule`, async (t) => {
      const roll = dice(20261221)
      const { board, lcd } = await rig(t, { json })
      for (let round = 0; round < (LONG ? 700 : FULL ? 40 : 10); round++) {
        const calls = Array.from({ length: roll(12) }, () => anyCall(roll, lcd))
        await Promise.all([...calls, board.run(roll(120))])
        await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map((slot) => lcd.forgetGlyph(slot)))
        const last = screen(roll, lcd)
        const result = await lcd.show(last)

        const fresh = await makeBoard({ json })
        const alone = await connect({ port: fresh })
        assert.deepEqual(result, await alone.show(last))
        await alone.close()
        await board.run(roll(300))
        assert.deepEqual(dots(board), dots(fresh), `round ${round}: ${JSON.stringify(last)}`)
      }
    })
  }

  it("never redraws a slot under cells that show it", async (t) => {
    const roll = dice(8)
    const { board, lcd, module } = await rig(t)
    let cgram = [...module.cgram]
    let redrawn = 0
    module.onOperation = () => {
      const changedAt = cgram.findIndex((byte, at) => byte !== module.cgram[at])
      if (changedAt < 0) return
      redrawn++
      cgram = [...module.cgram]
      assert.ok(
        !module
          .state()
          .visible.flat()
          .includes(changedAt >> 3),
      )
    }
    for (let round = 0; round < 200; round++) {
      await lcd.show(screen(roll, lcd), { overflow: pick(roll, ["wrap", "scroll"]), stepMs: 50 })
      await board.run(roll(80))
    }
    assert.ok(redrawn > 1000)
  })

  it("gives the user's glyph its slot, and tells which letter gave way", async (t) => {
    const { board, lcd } = await rig(t)
    await lcd.show("ÀÀÁÁÂÂÃÃÄÄÅÅÈÈÉ")
    const before = dots(board)[0]
    const { approximated } = await lcd.defineGlyph(2, "#####")
    assert.deepEqual(approximated, [{ character: "É", shownAs: "E", reason: "no-slot" }])
    assert.deepEqual(dots(board)[0].slice(0, 14), before.slice(0, 14))
    assert.equal(glass(board)[0].at(-1), "E")
  })
})
