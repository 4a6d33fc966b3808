import assert from "node:assert/strict"
import { test } from "node:test"
import { expandMarkup, glyph, type GlyphSource, parseGlyph } from "../../../src/host/index.js"
import { dice } from "../../support/dice.js"
import { assertRefused } from "./support.js"

const bits = (row: number, width = 5): string => row.toString(2).padStart(width, "0")
const hex = (row: number): string => row.toString(16).padStart(2, "0")
const drawn = (off: string, on: string) => (row: number) =>
  bits(row).replace(/./g, (bit) => (bit === "1" ? on : off))

const ROW_FORMS: ((row: number) => string)[] = [
  (row) => `B${bits(row)}`,
  (row) => `B${bits(row, 8)}`,
  (row) => `0b${bits(row)}`,
  (row) => `0b${row.toString(2)}`,
  (row) => `0x${hex(row)}`,
  (row) => `0X${row.toString(16).toUpperCase()}`,
  (row) => `$${hex(row)}`,
  (row) => `${hex(row)}h`,
  (row) => `%${bits(row)}`,
  String,
  bits,
  (row) => bits(row, 8),
  ...[".#", ".*", "-X", "_x", ".O", ".o", "OX", "·█", "□■", "⬜⬛", "⬛🟩", ".•", " #", " *"].map(
    ([off, on]) => drawn(off, on),
  ),
]

const LIST_FORMS: ((rows: string[]) => GlyphSource)[] = [
  (rows) => rows,
  (rows) => rows.join("/"),
  (rows) => rows.join(","),
  (rows) => `${rows.join("\r\n")}\r\n`,
  (rows) => JSON.stringify(rows),
  (rows) => rows.map((row) => `|${row}|`).join("\n"),
  (rows) => ["```text", ...rows, "```"].join("\n"),
]

/** For rows that have no blanks in them. */
const CODE_FORMS: ((rows: string[]) => string)[] = [
  (rows) => rows.join(" "),
  (rows) => rows.join(", "),
  (rows) => `{${rows.join(",")},}`,
  (rows) => `{ ${rows.join(", ")} };`,
  (rows) => `heart = (\n  ${rows.join(",\n  ")},\n)`,
  (rows) => `byte heart[8] = {\n${rows.map((row, index) => `\t${row}, // row ${index}\n`).join("")}};`,
  (rows) => `/* 5x8 */\nconst uint8_t heart[] PROGMEM = {${rows.join(", ")}};`,
]

test("every glyph reads back the same from every form", () => {
  const roll = dice(11)
  for (let run = 0; run < 64; run++) {
    // The first row has dots of both kinds, which tells on from off.
    const bitmap = Array.from({ length: 8 }, (_, index) => (index === 0 ? 1 + (run % 30) : roll(32)))
    const sources: GlyphSource[] = [
      bitmap,
      Uint8Array.from(bitmap),
      Buffer.from(bitmap),
      bitmap.map((row) => `  B${bits(row)},`),
      bitmap.map((row) => `\\x${hex(row)}`).join(""),
      `b"${bitmap.map((row) => `\\x${hex(row)}`).join("")}"`,
      `bytearray([${bitmap.join(", ")}])`,
      JSON.stringify(bitmap.map((row) => [...bits(row)].map(Number))),
    ]
    for (const rows of ROW_FORMS.map((form) => bitmap.map((row) => form(row)))) {
      const forms = rows.join("").includes(" ") ? LIST_FORMS : [...LIST_FORMS, ...CODE_FORMS]
      sources.push(...forms.map((form) => form(rows)))
    }
    for (const source of sources) assert.deepEqual(parseGlyph(source), bitmap, JSON.stringify(source))
  }
})

test("five digits of 0 and 1 are dots, and one or two are a decimal number", () => {
  assert.deepEqual(parseGlyph("00010,10,00011,11,1,10000"), [2, 10, 3, 11, 1, 16, 0, 0])
})

test("the glyph is found in a whole sketch", () => {
  const sketch = `#include <LiquidCrystal.h>
LiquidCrystal lcd(12, 11, 5, 4, 3, 2); // RS, E, D4
byte customChar[] = {
  B00100,
  B01110// roof
};
void setup() { lcd.begin(16, 2); lcd.createChar(0, customChar); }`
  assert.deepEqual(parseGlyph(sketch), [4, 14, 0, 0, 0, 0, 0, 0])
})

test("the glyph is found in the code of other languages and libraries, beside other lists", () => {
  for (const code of [
    "lcd.createChar(0, [0x00,0x0A,0x1F]);",
    "lcd.custom_char(1, bytearray([0, 10, 31]))",
    "lcd.create_char(1, (0b00000, 0b0_1010, 0b11111))  #heart",
    String.raw`bytearray(b'\x00\n\x1f')`,
    "data:\n  - 0b00000\n  - 0b01010\n  - 0b11111",
    "byte heart[8] {B00000,B01010,//sides\nB11111//middle\n};",
    "let heart: [u8; 8] = [0x00, 0x0a, 0x1f];",
    "new byte[] { 0x00, 0x0Au, 0x1FU }",
    "int pins[] = {2, 3, 4};\nLiquidCrystal_I2C lcd(0x27, 16, 2);\nbyte heart[] = {0,10,31,0,0,0,0,0};",
    "int pins[] = {2, 3, 4, 5, 6, 7, 8, 9};\nbyte heart[] = {B00000,B01010,B11111,0,0,0,0,0};",
  ]) {
    assert.deepEqual(parseGlyph(code), [0, 10, 31, 0, 0, 0, 0, 0], code)
  }
  assert.deepEqual(parseGlyph([[0, 1, 0, 1, 0]]), parseGlyph("01010"))
  assertRefused(
    () => parseGlyph("int pins[] = {2, 3}; byte a[] = {B01010, B01020, B11111};"),
    /row 2 has "B"/,
  )
})

test("markup takes the same forms", () => {
  const expected = `a${glyph([0, 10, 31])}b`
  for (const rows of [
    "B00000,B01010,B11111",
    "{0x00, 0x0A, 0x1F,}",
    "0 10 31",
    "...../.*.*./*****",
    "00000\n01010\n11111",
  ]) {
    assert.equal(expandMarkup(`a{glyph ${rows}}b`, 16), expected, rows)
  }
})

test("a row that could be misread is refused, with the forms that exist", () => {
  assertRefused(() => parseGlyph("0x20"), /row 1 must be a whole number from 0 to 31/)
  assertRefused(() => parseGlyph(Uint8Array.of(0, 255)), /row 2 must be a whole number from 0 to 31/)
  assertRefused(() => parseGlyph("0110"), /4 dots wide/)
  assertRefused(() => parseGlyph("00 1F"), /row 2 has "F".*0x0A or B01010/)
  assertRefused(() => parseGlyph("byte a[] = {1,2,3,4,5}; byte b[] = {1,2,3,4,5};"), /has 2 lists/)
  assertRefused(() => parseGlyph(new Uint8Array()), /has 0/)
})
