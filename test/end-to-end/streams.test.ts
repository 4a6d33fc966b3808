import assert from "node:assert/strict"
import { Readable } from "node:stream"
import { test } from "node:test"
import { glyph, tail } from "../../src/host/index.js"
import { glass, rig } from "../support/rig.js"

const bytes = (...chunks: string[]): Readable =>
  Readable.from(chunks.map((chunk) => Buffer.from(chunk, "latin1")))

test("tail() shows a bad byte as ?, warns once, and reads on", async (t) => {
  const { board, lcd } = await rig(t)
  const warnings: string[] = []
  await tail(lcd, bytes("ok\n\xff\n", "Mot\xf6rhead\n", "Next\xc3"), {
    onWarning: (text) => warnings.push(text),
  })
  assert.deepEqual(glass(board), ["Mot?rhead", "Next?"])
  assert.equal(warnings.length, 1)
  assert.match(warnings[0], /not UTF-8.*--encoding/)
})

test("tail() with a row keeps the start of the newest line there, and leaves the other row", async (t) => {
  const { board, lcd } = await rig(t)
  await lcd.show(["Backup", "old text"])
  const warnings: string[] = []
  const options = { row: 1, onWarning: (text: string) => warnings.push(text) }
  await tail(lcd, bytes("first\n", "10% done\r20"), options)
  assert.deepEqual([glass(board), warnings], [["Backup", "20% done"], []])

  await tail(lcd, bytes(`${"y".repeat(30)}\n`, `start ${"x".repeat(9000)}\n`), options)
  assert.deepEqual(glass(board), ["Backup", "start ".padEnd(24, "x")])
  assert.deepEqual(warnings, ["A line does not fit the 24 columns of row 1, and was cut."])
})

test("tail() refuses a row that the display lacks before it reads", async (t) => {
  const { lcd } = await rig(t)
  const silent = new Readable({ read() {} })
  await assert.rejects(tail(lcd, silent, { row: 2 }), {
    code: "bad-argument",
    message: /24x2 display has no row 2/,
  })
})

const FULL_ROW = "x".repeat(24)
const PRINTS: [what: string, texts: string[], rows: string[], cuts: boolean[]][] = [
  ["lines past the last row", ["one\n", "two\n", "three\n", "!"], ["one", "two"], [false, false, true, true]],
  ["text after the last cell", [FULL_ROW + FULL_ROW, "!", "\n"], [FULL_ROW, FULL_ROW], [false, true, false]],
  [
    "text for the last cell",
    [FULL_ROW + FULL_ROW.slice(1), "!"],
    [FULL_ROW, `${FULL_ROW.slice(1)}!`],
    [false, false],
  ],
  ["CR LF in two calls", ["a\r", "\n", "b"], ["a", "b"], [false, false, false]],
  ["LF CR in two calls", ["a\n", "\rb"], ["a", "b"], [false, false]],
  ["a line end after a full row", [FULL_ROW, "\n\r", "b"], [FULL_ROW, "b"], [false, false, false]],
]
test("print() leaves out what does not fit, and says so", async (t) => {
  const { board, lcd } = await rig(t)
  for (const [what, texts, rows, cuts] of PRINTS) {
    await lcd.clear()
    const results = await Promise.all(texts.map((text) => lcd.print(text)))
    assert.deepEqual([glass(board), results.map(({ cut }) => cut)], [rows, cuts], what)
  }
})

test("glyphs from bytes and from a sketch reach CGRAM", async (t) => {
  const { board, lcd, module } = await rig(t)
  await lcd.defineGlyph(3, Buffer.of(0, 10, 31))
  await lcd.show(`\x03${glyph("{ B00100, B01110, }")}`)
  const { visible, cgram } = module.state()
  const rowsAt = (column: number) => cgram.slice((visible[0][column] & 7) * 8).slice(0, 3)
  assert.deepEqual([glass(board)[0][0], rowsAt(0), rowsAt(1)], ["③", [0, 10, 31], [4, 14, 0]])
})
