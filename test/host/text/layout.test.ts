import assert from "node:assert/strict"
import { test } from "node:test"
import {
  layoutAt,
  type LayoutOptions,
  layoutRow,
  layoutScreen,
  layoutTail,
  type Row,
} from "../../../src/host/text/index.js"
import { MAX_LOOP_CELLS } from "../../../src/shared/protocol.js"
import { assertRefused, readCells, readRows, surface } from "./support.js"

const SMALL = surface(8, 2)

/** `|` parts the two rows of an 8x2. */
const CASES: [what: string, content: string | Row[], glass: string, options?: LayoutOptions][] = [
  ["one text wraps", "ABCDEFGHIJ", "ABCDEFGH|IJ      "],
  ["a line end after a full row skips no row", "ABCDEFGH\nIJ", "ABCDEFGH|IJ      "],
  ["an empty line keeps its row", "\nA", "        |A       "],
  ["blanks past the last row are no loss", "A\nB\n \n\n", "A       |B       "],
  ["no rows give a blank glass", [], "        |        "],
  ["words wrap at a space", "one three", "one     |three   ", { overflow: "words" }],
  ["spaces at a break take no cell", `one${" ".repeat(99)}two`, "one     |two     ", { overflow: "words" }],
  ["a word wider than the glass is split", "ABCDEFGHIJ k", "ABCDEFGH|IJ k    ", { overflow: "words" }],
  ["centred text leans left", ["abc", "ab"], "  abc   |   ab   ", { align: "center" }],
  ["each wrapped row is aligned", "one three", "     one|   three", { align: "right", overflow: "words" }],
  [
    "a row's own alignment wins",
    [{ text: "a", align: "left" }, "b"],
    "a       |       b",
    { align: "right" },
  ],
  ["tabs stop every four columns", ["a\tb", "\tc"], "a   b   |    c   "],
  ["a tab stops at the end of its row", "abcde\t\tf", "abcde   |f       "],
  ["colours are dropped", "\x1b[1;38;5;196mred\x1b(B\x1b[m\x0f!", "red!    |        "],
  ["titles and links are dropped", "\x1b]0;title\x07a\x1b]8;;file:x\x1b\\b", "ab      |        "],
  ["an escape that is cut short is dropped", "a\x1b[3", "a       |        "],
  ["braces are text", "{bar 1}", "{bar 1} |        "],
  ["a marquee that fits stands still", [{ text: "abc      ", marquee: true }], "abc     |        "],
]
for (const [what, content, glass, options] of CASES) {
  test(what, () => {
    const layout = layoutScreen(content, SMALL, options)
    assert.equal(readRows(layout).join("|"), glass)
    assert.equal(layout.cut, false)
  })
}

test("every kind of line end starts one new row", () => {
  for (const end of ["\n", "\r\n", "\n\r", "\r\r\n", "\r", "\v", "\f", "\x85", "\u2028", "\u2029"]) {
    assert.deepEqual(readRows(layoutScreen(`Hi${end}Yo${end}`, surface(2, 3))), ["Hi", "Yo", "  "])
  }
})

const CUT: typeof CASES = [
  ["text past the last cell", "ABCDEFGHIJKLMNOPQ", "ABCDEFGH|IJKLMNOP"],
  ["the end of a long row among several", ["ABCDEFGHI", "x"], "ABCDEFGH|x       "],
  ["the end of a text that may not wrap", "ABCDEFGHI", "ABCDEFGH|        ", { overflow: "cut" }],
  ["a row too many", ["a", "b", "c"], "a       |b       "],
  ["a line pushed off by wrapping", "ABCDEFGHI\nx", "ABCDEFGH|I       "],
  ["the end of a transliteration", ["1234567北", ""], "1234567B|        "],
  ["most of a megabyte", "é".repeat(500_000), "éééééééé|éééééééé"],
]
for (const [what, content, glass, options] of CUT) {
  test(`${what} is cut, and that is reported`, () => {
    const layout = layoutScreen(content, SMALL, options)
    assert.equal(readRows(layout, "é").join("|"), glass)
    assert.equal(layout.cut, true)
  })
}

test("a marquee holds all 56 characters and a gap, above a row that stands still", () => {
  const text = "0123456789".repeat(6).slice(0, 56)
  const layout = layoutScreen([{ text, marquee: true, stepMs: 250 }, "fixed"], SMALL)
  assert.deepEqual(readRows(layout), [`${text}   `, "fixed   "])
  assert.deepEqual(
    layout.rows.map((row) => row.stepMs),
    [250, undefined],
  )
})

test("a marquee past the limit is cut, and that is reported", () => {
  const { rows, cut } = layoutRow("x".repeat(MAX_LOOP_CELLS), SMALL, { overflow: "scroll" })
  assert.deepEqual([rows[0].cells.length, rows[0].stepMs, cut], [MAX_LOOP_CELLS, 300, true])
})

test("in a single row, line ends become spaces", () => {
  assert.deepEqual(readRows(layoutRow("a\r\nb\n", SMALL)), ["a b     "])
})

test("a wrong option or row is refused by name", () => {
  assertRefused(() => layoutScreen("a", SMALL, { align: "middle" as never }), /align.*left, center, right/)
  assertRefused(() => layoutScreen("a", SMALL, { overflow: "hide" as never }), /overflow.*wrap, words/)
  assertRefused(() => layoutScreen("a", SMALL, { stepMs: 1 }), /stepMs.*50 to 60000/)
  assertRefused(() => layoutScreen(7 as never, SMALL), /string or a list of rows/)
  assertRefused(() => layoutScreen([null as never], SMALL), /A row must be/)
})

test("text at a place wraps to the next row and touches no other cell", () => {
  const { runs, end, cut } = layoutAt("abcd", { row: 0, column: 6 }, SMALL)
  assert.deepEqual(
    runs.map(({ row, column, cells }) => [row, column, readCells(cells)]),
    [
      [0, 6, "ab"],
      [1, 0, "cd"],
    ],
  )
  assert.deepEqual([end, cut], [{ row: 1, column: 2 }, false])
})

test("text at a place is cut at the last cell, and does not go round to the first", () => {
  const { runs, end, cut } = layoutAt("ab", { row: 1, column: 7 }, SMALL)
  assert.deepEqual(runs, [{ row: 1, column: 7, cells: [0x61] }])
  assert.deepEqual([end, cut], [{ row: 1, column: 7 }, true])
})

test("a place off the glass is refused with the size", () => {
  assertRefused(() => layoutAt("a", { row: 2, column: 0 }, SMALL), /8x2 display has no row 2/)
  for (const column of [8, -1, 0.5, NaN]) {
    assertRefused(() => layoutAt("a", { row: 0, column }, SMALL), /8x2 display has no column/)
  }
})

test("a tail fills from the top, then shows the newest rows", () => {
  assert.deepEqual(readRows(layoutTail(["a"], SMALL)), ["a       ", "        "])
  assert.deepEqual(readRows(layoutTail(["a", "b", "c"], SMALL)), ["b       ", "c       "])
  assert.deepEqual(readRows(layoutTail(["ABCDEFGHIJ", "c"], SMALL)), ["IJ      ", "c       "])
  assert.deepEqual(readRows(layoutTail([`${"x".repeat(80_000)}end`], SMALL)), ["xxxxxxxx", "end     "])
})

test("two line ends of any kind leave one blank row", () => {
  for (const end of ["\n", "\r", "\r\n", "\n\r"]) {
    assert.deepEqual(readRows(layoutScreen(`ae${end}${end}æ`, surface(2, 3)), "æ"), ["ae", "  ", "æ "])
  }
})
