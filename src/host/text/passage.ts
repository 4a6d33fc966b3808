import { BLANK } from "../../shared/geometry.js"
import { graphemes } from "./graphemes.js"
import { pieceOf, type Piece } from "./piece.js"
import type { Surface } from "./types.js"
import { tieWords } from "./words.js"

/** As much of a line as could be shown. */
export interface Passage {
  readonly pieces: readonly Piece[]
  /** Whether anything but blanks follows. */
  readonly more: boolean
}

/** Stops soon after `limit` characters, so that a huge line costs little more than a full screen. */
export function readPassage(line: string, limit: number, surface: Surface): Passage {
  const pieces: Piece[] = []
  for (const grapheme of graphemes(line)) {
    const piece = pieceOf(grapheme, surface)
    if (piece.codes.length === 0) continue
    if (pieces.length < limit) pieces.push(piece)
    else if (piece.drawing || piece.codes.some((code) => code !== BLANK))
      return { pieces: tieWords(pieces, surface.rom), more: true }
  }
  return { pieces: tieWords(pieces, surface.rom), more: false }
}

export function isBlank(line: string, surface: Surface): boolean {
  return line === "" || !readPassage(line, 0, surface).more
}
