import assert from "node:assert/strict"
import { test } from "node:test"
import { type Cell, layoutAt, layoutScreen, layoutTail, OVERFLOWS } from "../../../src/host/text/index.js"
import { dice, pick } from "../../support/dice.js"
import { readCells, readRows, slotsTaken, surface } from "./support.js"

const FRENCH = "éèêàçîôû"
const POLISH = "ąćęłńóśż"

test("each half of a 40x4 has eight slots of its own", () => {
  const layout = layoutScreen([FRENCH, "", POLISH, "é"], surface(40, 4, { lower: { freeSlots: 8 } }))
  assert.deepEqual(
    readRows(layout, FRENCH + POLISH).map((row) => row.trimEnd()),
    [FRENCH, "", POLISH, "e"],
  )
})

test("text that wraps into the lower half takes its slots from there", () => {
  const { runs } = layoutAt(
    "éééé",
    { row: 1, column: 38 },
    surface(40, 4, { freeSlots: 0, lower: { freeSlots: 1 } }),
  )
  assert.deepEqual(
    runs.map((run) => readCells(run.cells, "é")),
    ["ee", "éé"],
  )
})

test("no half draws more than it has slots for, however stand-ins move the text", () => {
  const roll = dice(40)
  const words = ["Щука", "ещё", "жизнь", "Łódź", "æ€œ", "ψυχή", "plain words", "…", "⛅", "\n"]
  for (let run = 0; run < 500; run++) {
    const text = Array.from({ length: 10 + roll(30) }, () => pick(roll, words)).join(" ")
    const slots = [roll(9), roll(9)]
    const screen = surface(40, 4, { freeSlots: slots[0], lower: { freeSlots: slots[1] } })
    const layouts: { row: number; cells: readonly Cell[] }[][] = [
      ...[layoutScreen(text, screen, { overflow: pick(roll, OVERFLOWS) }), layoutTail([text], screen)].map(
        ({ rows }) => rows.map(({ cells }, row) => ({ row, cells })),
      ),
      layoutAt(text, { row: roll(4), column: roll(40) }, screen).runs,
    ]
    for (const runs of layouts) {
      slots.forEach((free, half) => {
        const cells = runs.filter(({ row }) => row >> 1 === half).flatMap(({ cells }) => cells)
        assert.ok(slotsTaken(cells) <= free, text)
      })
    }
  }
})
