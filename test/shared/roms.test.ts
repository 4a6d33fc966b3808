import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { test } from "node:test"
import { ROM_NAMES, romCharacter, romCode } from "../../src/host/text/index.js"
import { romByName } from "../../src/shared/roms/index.js"
import { needsSharedFiles, sharedPath } from "../support/shared-files.js"

const MAP_FILES = { A00: "A00.tsv", A02: "A02.tsv", "0B": "ST7066U-0B.tsv" }

/** For each code, its character and then the look-alikes. */
function referenceMap(rom: keyof typeof MAP_FILES): Map<number, string[]> {
  const lines = readFileSync(sharedPath("charsets", MAP_FILES[rom]), "utf8").trimEnd().split("\n").slice(1)
  const characters = (points: string): string[] =>
    Array.from(points.matchAll(/U\+(\w+)/g), ([, hex]) => String.fromCodePoint(parseInt(hex, 16)))
  return new Map(
    lines.map((line) => {
      const [code, unicode, , , aliases = ""] = line.split("\t")
      return [Number(code), [characters(unicode).join(""), ...characters(aliases)]]
    }),
  )
}

for (const rom of Object.keys(MAP_FILES) as (keyof typeof MAP_FILES)[]) {
  test(`${rom}: every code is the character that the reference map gives it`, needsSharedFiles, () => {
    const reference = referenceMap(rom)
    for (let code = 0; code < 256; code++) {
      assert.equal(romCharacter(rom, code), reference.get(code)?.[0], `code ${code.toString(16)}`)
    }
  })

  test(
    `${rom}: every character and look-alike of the reference map goes to its first code`,
    needsSharedFiles,
    () => {
      const reference = [...referenceMap(rom)]
      for (const character of reference.flatMap(([, characters]) => characters)) {
        const [code] = reference.find(([, characters]) => characters.includes(character))!
        assert.equal(romCode(rom, character), code, character)
      }
    },
  )
}

for (const rom of ROM_NAMES) {
  test(`${rom}: the table has the form that the firmware searches, and no code of CGRAM`, () => {
    assert.match(romByName(rom).table, /^(?: [1-9A-F][0-9A-F][^\0-~]+)+$/u)
  })
}
