import { romByName, type RomName } from "../../shared/roms/index.js"

export const ROM_NAMES: readonly RomName[] = ["A00", "A02", "0B", "cyrillic", "ascii"]

interface RomMaps {
  codes: Map<string, number>
  characters: Map<number, string>
}

/** Codes that a table cannot list: a second shape of an ASCII character, or several code points. */
const UNLISTED: Partial<Record<RomName, Record<number, string>>> = {
  A00: { 0xe7: "g", 0xe9: "⁻¹", 0xea: "j", 0xf0: "p", 0xf1: "q", 0xf8: "x\u0304", 0xf9: "y" },
  "0B": { 0xb3: "`" },
}

const parsed: Partial<Record<RomName, RomMaps>> = {}

/** What a code looks like, or undefined for CGRAM and for the ROM's empty places. */
export function romCharacter(rom: RomName, code: number): string | undefined {
  return mapsOf(rom).characters.get(code)
}

/** The code that shows a character or its look-alike. */
export function romCode(rom: RomName, character: string): number | undefined {
  return mapsOf(rom).codes.get(character)
}

/** ROM A00 has one code for the degree sign and the katakana mark ﾟ, which can only follow ﾊ, ﾋ, ﾌ, ﾍ or ﾎ. */
export function withDegreeSigns<Cell extends string | undefined>(row: Cell[]): (Cell | "°")[] {
  return row.map((cell, column) => (cell === "ﾟ" && !/[ﾊ-ﾎ]/.test(row[column - 1] ?? "") ? "°" : cell))
}

function mapsOf(rom: RomName): RomMaps {
  if (parsed[rom]) return parsed[rom]
  const { table, missingAscii } = romByName(rom)
  const maps: RomMaps = { codes: new Map(), characters: new Map() }
  const add = (code: number, character: string): void => {
    if (!maps.codes.has(character)) maps.codes.set(character, code)
    if (!maps.characters.has(code)) maps.characters.set(code, character)
  }
  for (let code = 0x20; code < 0x7f; code++) {
    const character = String.fromCharCode(code)
    if (!missingAscii.includes(character)) add(code, character)
  }
  for (const entry of table.split(" ")) {
    for (const character of entry.slice(2)) add(parseInt(entry.slice(0, 2), 16), character)
  }
  for (const [code, character] of Object.entries(UNLISTED[rom] ?? {})) add(Number(code), character)
  return (parsed[rom] = maps)
}
