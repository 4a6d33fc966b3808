import assert from "node:assert/strict"
import { test } from "node:test"
import { layoutRow, layoutScreen, ROM_NAMES } from "../../../src/host/text/index.js"
import { cellsOf, charactersFrom, isDrawn, readRows, surface } from "./support.js"

/** Hexadecimal codes on each ROM; `*` is a drawn cell. */
const CASES: [text: string, A00: string, A02: string, ST7066U: string][] = [
  ["25°C", "32 35 DF 43", "32 35 B0 43", "32 35 B2 43"],
  ["℃", "DF 43", "B0 43", "B2 43"],
  ["äöüß", "E1 EF F5 E2", "E4 F6 FC DF", "84 94 81 E0"],
  ["Ä\\~", "* * *", "C4 5C 7E", "8E 5C 7E"],
  ["¥→←", "5C 7E 7F", "A5 1A 1B", "A6 C7 C8"],
  ["é€", "* *", "E9 *", "82 *"],
  ["Łódź", "* * 64 *", "* F3 64 *", "* A2 64 *"],
  ["µμΩ\u2126", "E4 E4 F4 F4", "B5 B5 9A 9A", "EA EA DE DE"],
  ["Жук", "* 79 *", "82 79 *", "* 79 E8"],
  ["СОК", "43 4F 4B", "43 4F 4B", "43 4F 4B"],
  ["λόγος", "* * * 6F *", "* F3 * 6F *", "E9 A2 E1 6F *"],
  ["“a”–’", "22 61 22 2D 27", "12 61 13 2D 27", "22 61 22 2D 27"],
  ["Ａ１＼", "41 31 *", "41 31 5C", "41 31 5C"],
  ["ﬁ", "66 69", "66 69", "66 69"],
  ["a\u00a0b\u2009c", "61 20 62 20 63", "61 20 62 20 63", "61 20 62 20 63"],
  ["a\u200b\u00ad\ufeffb", "61 62", "61 62", "61 62"],
  ["❤\ufe0f", "*", "9D", "*"],
  ["カｶ", "B6 B6", "6B 61 6B 61", "6B 61 6B 61"],
  ["ガパ", "B6 DE CA DF", "67 61 70 61", "67 61 70 61"],
  ["\ue000\ud800\x7f", "3F 3F 3F", "3F 3F 3F", "3F 3F 3F"],
]

for (const [text, ...expected] of CASES) {
  test(`${JSON.stringify(text)} has the right cells on every ROM, composed or decomposed`, () => {
    for (const form of [text, text.normalize("NFC"), text.normalize("NFD")]) {
      const shown = ROM_NAMES.slice(0, expected.length).map((rom) =>
        cellsOf(layoutRow(form, surface(16, 1, { rom })))
          .map((cell) => (isDrawn(cell) ? "*" : cell.toString(16).toUpperCase()))
          .join(" ")
          .replace(/( 20)+$/, ""),
      )
      assert.deepEqual(shown, expected)
    }
  })
}

const TRANSLITERATED = { 北: "Bei", "≢": "!=", "⁴": "^4", "⅓": " 1/3", "™": "TM", ế: "e", "👋🏽": "*" }
for (const [character, shownAs] of Object.entries(TRANSLITERATED)) {
  test(`${character}, which has no shape, is shown and reported as "${shownAs}"`, () => {
    const layout = layoutRow(character, surface(16, 1))
    assert.deepEqual(layout.approximated, [{ character, shownAs, reason: "no-shape" }])
    assert.deepEqual(readRows(layout), [shownAs.padEnd(16)])
  })
}

test("glyph 0 between two letters makes three cells", () => {
  assert.deepEqual(cellsOf(layoutRow("a\0b", surface(3, 1, { userSlots: 1 }))), [0x61, 0, 0x62])
})

test("a glyph that the user has not defined is a question mark, and is reported", () => {
  const layout = layoutRow("a\x01b", surface(3, 1, { userSlots: 1 }))
  assert.deepEqual(readRows(layout), ["a?b"])
  assert.deepEqual(layout.approximated, [{ character: "\x01", shownAs: "?", reason: "undefined-glyph" }])
})

for (const rom of ROM_NAMES) {
  test(`${rom}: no control character reaches display memory`, () => {
    for (const control of [...charactersFrom(0, 0x1f), ...charactersFrom(0x7f, 0x9f)]) {
      for (const cell of cellsOf(layoutScreen(`a${control}`, surface(8, 2, { rom })))) {
        assert.ok([0x61, 0x20, 0x3f].includes(cell as number), JSON.stringify(control))
      }
    }
  })

  test(`${rom}: no visible character below U+3400 vanishes, even with no slot free`, () => {
    const invisible = /[\p{Cc}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]/u
    const vanished = charactersFrom(0, 0x33ff).filter(
      (character) =>
        !invisible.test(character) &&
        cellsOf(layoutRow(character, surface(2, 1, { rom, freeSlots: 0 }))).every((cell) => cell === 0x20),
    )
    assert.deepEqual(vanished, [])
  })
}
