import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "node:test"
import { packageRoot } from "../../../src/host/package.js"
import {
  bar,
  bigDigits,
  type Cell,
  glyph,
  icon,
  iconNames,
  layoutRow,
  layoutScreen,
  parseGlyph,
  ROM_NAMES,
  sparkline,
} from "../../../src/host/text/index.js"
import { romDots } from "../../../src/sim/views/rom-dots.js"
import { assertRefused, cellsOf, isDrawn, readRows, slotsTaken, surface, formatGlyph } from "./support.js"

for (const rom of ROM_NAMES) {
  const pixels = (cell: Cell): string[] =>
    formatGlyph(isDrawn(cell) ? cell.bitmap : romDots(rom, cell).slice(0, 8)).split("\n")

  test(`${rom}: a bar grows a pixel at a time, in at most two slots`, () => {
    for (let lit = 0; lit <= 20; lit++) {
      const cells = cellsOf(layoutRow(bar(lit / 20, 4), surface(4, 1, { rom, freeSlots: 2 })))
      for (let y = 0; y < 8; y++) {
        assert.equal(cells.map((cell) => pixels(cell)[y]).join(""), "#".repeat(lit).padEnd(20, "."))
      }
    }
  })

  test(`${rom}: a sparkline has eight heights`, () => {
    const cells = cellsOf(layoutRow(sparkline([10, 20, 30, 40, 50, 60, 70, 80]), surface(8, 1, { rom })))
    assert.deepEqual(
      cells.map((cell) => 8 - pixels(cell).indexOf("#####")),
      [1, 2, 3, 4, 5, 6, 7, 8],
    )
  })

  test(`${rom}: all the big digits together take six slots`, () => {
    const layout = layoutScreen(bigDigits("-0123456789:. "), surface(40, 2, { rom }))
    assert.deepEqual([slotsTaken(cellsOf(layout)), layout.approximated, layout.cut], [6, [], false])
  })
}

test("a bar past either end is empty or full", () => {
  assert.deepEqual([bar(-1, 2), bar(Infinity, 2)], ["\u00a0\u00a0", "██"])
})

test("a sparkline takes a range, keeps its newest values, and leaves gaps", () => {
  assert.equal(sparkline([-5, 50, 200], { min: 0, max: 100 }), "▁▅█")
  assert.equal(sparkline([99, 1, 2], { width: 2 }), "▁█")
  assert.equal(sparkline([1, NaN, 2], { width: 4 }), "\u00a0▁\u00a0█")
  assert.equal(sparkline([3, 3]), "▁▁")
})

test("a big clock is 13 columns wide, and its rows stay in line when centred", () => {
  const rows = readRows(
    layoutScreen(bigDigits("10:47"), surface(15, 2, { freeSlots: 0 }), { align: "center" }),
  )
  assert.deepEqual(rows, ["   ||-|.| | -| ", "   ||_|. -|  | "])
})

test("a glyph reads the same from slashes, lines, a list and numbers", () => {
  for (const source of ["#..../.#..#", "\r\n  #....\r\n  .#..#\r\n", ["#....", ".#..#"], [16, 9]]) {
    assert.deepEqual(parseGlyph(source), [16, 9, 0, 0, 0, 0, 0, 0])
  }
})

test("a glyph in text is one drawn cell, or its stand-in when no slot is free", () => {
  const text = `a${glyph("#####", "T")}b`
  const drawn = { bitmap: [31, 0, 0, 0, 0, 0, 0, 0], fallback: 0x54, character: glyph("#####", "T") }
  assert.deepEqual(cellsOf(layoutRow(text, surface(3, 1))), [0x61, drawn, 0x62])
  assert.deepEqual(readRows(layoutRow(text, surface(3, 1, { freeSlots: 0 }))), ["aTb"])
})

test("a wrong widget is refused with the cause", () => {
  assertRefused(() => bar(NaN, 4), /fraction must be a number/)
  assertRefused(() => bar(1, 1e9), /width.*0 to 200/)
  assertRefused(() => sparkline(["1" as never]), /list of numbers/)
  assertRefused(() => sparkline([1], { min: 2, max: 2 }), /min the lesser/)
  assertRefused(() => bigDigits("12h"), /no "h"/)
  assertRefused(() => icon("constructor" as never), /one of battery, /)
  assertRefused(() => parseGlyph("...../..q.."), /row 2 has "q"/)
  assertRefused(() => parseGlyph("####"), /4 dots wide/)
  assertRefused(() => parseGlyph([32]), /0 to 31/)
  assertRefused(() => parseGlyph("...../".repeat(9)), /has 9/)
  assertRefused(() => glyph("#####", "é"), /one ASCII character/)
})

test("the manual lists every icon", () => {
  const manual = readFileSync(join(packageRoot, "docs", "text.md"), "utf8")
  assert.deepEqual(/^Icons: ([^.]+)/m.exec(manual)![1].match(/[\w-]+/g), iconNames)
})
