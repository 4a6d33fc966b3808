import { type DisplayInfo, drawnBitmap, glyph, romCharacter, romCode } from "../../host/index.js"
import { GLYPH_SLOTS } from "./commands.js"
import type { MatrixOrbitalDevice } from "./device.js"

type RomName = DisplayInfo["rom"]

/** Clients use this code as a full block in bars and titles, whatever the ROM has there. */
const BLOCK = 0xff
/** One code of ROM A00, which as text would be two cells. */
const DRAWN_INVERSE = glyph("...../...#./##.#./...#.", "1")
/** Takes no cell, and keeps a voicing mark from joining the glyph before it. */
const SEPARATOR = "\u200b"
/** A Matrix Orbital display has arrows at these codes, and LCDd uses them. Each comes with its stand-in. */
const ARROWS: Record<number, [string, string] | undefined> = { 0x7e: ["→", ">"], 0x7f: ["←", "<"] }

/**
 * The device's cells as the library's rows, a cell for a byte. Glyphs go inline, so that they hold a slot only
 * while they are on the screen, and none after the bridge has ended.
 */
export function rowsOf({ cells, glyphs }: MatrixOrbitalDevice, rom: RomName, isLatin1 = false): string[] {
  const drawings = glyphs.map((rows) => (rows.some(Boolean) ? glyph(rows, "#") : " "))
  const cellOf = (code: number): string => {
    // Codes 8 to 15 show the same glyphs as 0 to 7.
    if (code < 2 * GLYPH_SLOTS) return drawings[code % GLYPH_SLOTS]
    if (code === BLOCK) return oneCell(rom, "█", "#")
    if (ARROWS[code]) return oneCell(rom, ...ARROWS[code])
    // "ascii" has no codes of its own for a client to mean.
    return isLatin1 || rom === "ascii" ? latin1Cell(code, rom) : romCell(code, rom)
  }
  return cells.map((codes) => codes.map(cellOf).join(SEPARATOR))
}

function romCell(code: number, rom: RomName): string {
  const character = romCharacter(rom, code) ?? " "
  return character === "⁻¹" ? DRAWN_INVERSE : character
}

function latin1Cell(code: number, rom: RomName): string {
  const character = String.fromCharCode(code).replace(/[\p{Cc}\s]/u, " ")
  return oneCell(rom, character, /^[a-z]/i.exec(character.normalize("NFD"))?.[0] ?? "?")
}

/** The library's own stand-ins can be wider than a cell, as (c) is for ©. */
function oneCell(rom: RomName, character: string, standIn: string): string {
  if (romCode(rom, character) !== undefined) return character
  const bitmap = drawnBitmap(character)
  return bitmap ? glyph(bitmap, standIn) : standIn
}
