import assert from "node:assert/strict"
import { test } from "node:test"
import { drawnBitmap } from "../../../src/host/text/font.js"
import { bitmapKey, icon, iconNames, layoutRow, ROM_NAMES, romCode } from "../../../src/host/text/index.js"
import { ROM_LETTERS, SHORT_LETTERS } from "../../../src/host/text/shapes/bases.js"
import { CYRILLIC } from "../../../src/host/text/shapes/cyrillic.js"
import { GREEK } from "../../../src/host/text/shapes/greek.js"
import { KANJI } from "../../../src/host/text/shapes/kanji.js"
import { LATIN } from "../../../src/host/text/shapes/latin.js"
import { PICTURES } from "../../../src/host/text/shapes/pictures.js"
import { BLOCKS, SYMBOLS } from "../../../src/host/text/shapes/symbols.js"
import { romDots } from "../../../src/sim/views/rom-dots.js"
import { charactersFrom, surface, formatGlyph } from "./support.js"

const letters = (first: number, last: number): string[] =>
  charactersFrom(first, last).filter((character) => /\p{L}/u.test(character))

const SCRIPTS = {
  Latin: [...letters(0xc0, 0x17f), ..."ȘșȚț"],
  Greek: letters(0x386, 0x3ce),
  Cyrillic: [...letters(0x400, 0x45f), ..."Ґґ"],
  icons: iconNames.map(icon),
}

for (const [script, characters] of Object.entries(SCRIPTS)) {
  test(`${script}: every character is shown as itself on every ROM`, () => {
    for (const rom of ROM_NAMES) {
      assert.deepEqual(
        characters.flatMap((character) => layoutRow(character, surface(8, 1, { rom })).approximated),
        [],
      )
    }
  })

  test(`${script}: no drawing has the shape of another, or of an ASCII character`, () => {
    const owners = new Map(
      charactersFrom(0x20, 0x7d).map((ascii) => [bitmapKey(romDots("A00", ascii.charCodeAt(0))), ascii]),
    )
    const twins: string[] = []
    for (const character of characters.filter((character) => romCode("A00", character) === undefined)) {
      const key = bitmapKey(drawnBitmap(character)!)
      if (owners.has(key)) twins.push(owners.get(key) + character)
      owners.set(key, character)
    }
    // Eth and D with a stroke are alike in print too.
    assert.deepEqual(twins, script === "Latin" ? ["ÐĐ"] : [])
  })
}

test("every strip of every sheet has eight rows of five pixels under each label", () => {
  for (const sheet of [
    LATIN,
    GREEK,
    CYRILLIC,
    KANJI,
    SYMBOLS,
    PICTURES,
    BLOCKS,
    ROM_LETTERS,
    SHORT_LETTERS,
  ]) {
    for (const strip of sheet.trim().split("\n\n")) {
      const [labels, ...rows] = strip.split("\n")
      const blank = labels
        .split(/ +/)
        .map(() => ".....")
        .join("  ")
      assert.deepEqual(
        rows.map((row) => row.replaceAll("#", ".")),
        Array(8).fill(blank),
        labels,
      )
    }
  }
})

test("an accent is set above the ROM's own letter", () => {
  assert.equal(
    formatGlyph(drawnBitmap("é")!).replaceAll("\n", "/"),
    "...#./..#../.###./#...#/#####/#..../.###./.....",
  )
})
