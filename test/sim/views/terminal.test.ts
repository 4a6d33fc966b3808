import assert from "node:assert/strict"
import { test } from "node:test"
import { stripVTControlCharacters } from "node:util"
import { ROM_NAMES } from "../../../src/host/text/rom.js"
import { terminalView } from "../../../src/sim/views/terminal.js"
import { shown } from "./support.js"

test("Text is framed, and each code is the character of its ROM", () => {
  const state = shown((driver) => driver.write("25\xdfC").instruction(0xc0).write("\\~"))
  assert.deepEqual(terminalView(state).split("\n"), ["┌────────┐", "│25°C    │", "│¥→      │", "└────────┘"])
  assert.match(terminalView(state, { rom: "A02" }), /│25ßC {4}│\n│\\~ {6}│/)
})

test("The ring of ROM A00 is a degree sign, except after a syllable that it voices", () => {
  assert.match(terminalView(shown((driver) => driver.write("\xdf\xca\xdf\xdd 9\xdf"))), /│°ﾊﾟﾝ 9° │/)
})

test("A glyph is a thumbnail in its cells, and is drawn once, dot for dot, below the frame", () => {
  const lines = terminalView(shown((driver) => driver.write("a\x01b\x09"))).split("\n")
  const [, small] = /^│a([\u2801-\u28ff])b\1 {4}│$/.exec(lines[1]) ?? assert.fail(lines[1])
  assert.deepEqual(lines.slice(4), [` ${small} 1`, " █▀▀▀▄", " █▀▀▀", " █", " █▄"])
})

test("The cursor is marked on the frame", () => {
  const lines = terminalView(shown((driver) => driver.instruction(0xc2, 0x0f))).split("\n")
  assert.deepEqual(lines.slice(1), ["│        │", "│        ┤", "└──┴─────┘ cursor, blink"])
})

test("A display that is off shows nothing, and says so", () => {
  const lines = terminalView(shown((driver) => driver.write("a\x01").instruction(0x0b))).split("\n")
  assert.deepEqual(lines.slice(1), ["│        │", "│        │", "└────────┘ display off"])
})

test("Colour adds only escapes, and ends them within each row", () => {
  const state = shown((driver) => driver.write("ab").instruction(0x10, 0x0e))
  const coloured = terminalView(state, { colour: true })
  assert.equal(stripVTControlCharacters(coloured), terminalView(state))
  assert.ok(coloured.includes("a\x1b[4mb"))
  assert.equal(coloured.split("\x1b[0m").length - 1, 2)
})

for (const rom of ROM_NAMES) {
  test(`No code of ROM ${rom} acts on the terminal or pushes the frame out of line`, () => {
    const state = shown(() => {})
    for (let code = 0; code < 256; code++) {
      const row = terminalView({ ...state, columns: 1, rows: 1, visible: [[code]] }, { rom }).split("\n")[1]
      assert.match(
        row,
        /^│[^\p{C}\p{Emoji_Presentation}\u2e80-\uff60\u{10000}-\u{10ffff}]\p{M}?│$/u,
        `code ${code}`,
      )
    }
  })
}
