import type { RomName } from "../../shared/roms/index.js"
import { type Piece, romanised } from "./piece.js"

const FIRST_GREEK = 0x370
const NON_LATIN_LETTER = /^(?=\p{L})[\p{sc=Cyrillic}\p{sc=Greek}]/u

/**
 * Ties the letters of each Greek or Cyrillic word together, so that it is drawn whole or transliterated whole.
 * Among Latin stand-ins its other letters would read as Latin too: мир would be "mip".
 */
export function tieWords(pieces: readonly Piece[], rom: RomName): Piece[] {
  const tied = [...pieces]
  for (let start = 0, end = 0; start < pieces.length; start = ++end) {
    while (end < pieces.length && isNonLatinLetter(pieces[end].character)) end++
    if (end - start < 2) continue
    const drawings = pieces.slice(start, end).flatMap((piece) => piece.drawing ?? [])
    if (drawings.length === 0) continue
    const needs = [...new Set(drawings)]
    for (let at = start; at < end; at++) {
      const { drawing, character } = pieces[at]
      tied[at] = { ...pieces[at], needs, otherwise: { ...romanised(character, rom), drawing, needs } }
    }
  }
  return tied
}

function isNonLatinLetter(character: string): boolean {
  return character.charCodeAt(0) >= FIRST_GREEK && NON_LATIN_LETTER.test(character)
}
