import { BLANK } from "../../shared/geometry.js"
import { graphemes } from "./graphemes.js"
import { mayBeJapanese, pieceInContext } from "./japanese.js"
import { pieceOf, type Piece } from "./piece.js"
import type { Surface } from "./types.js"
import { tieWords } from "./words.js"

/** As much of a line as could be shown. */
export interface Passage {
  readonly pieces: readonly Piece[]
  /** Whether anything but blanks follows. */
  readonly more: boolean
}

/**
 * Stops soon after `limit` characters, so that a huge line costs little more than a full screen. `japanese` is about
 * the whole text that the line is part of.
 */
export function readPassage(line: string, limit: number, surface: Surface, japanese: boolean): Passage {
  const pieces: Piece[] = []
  let at = 0
  for (const grapheme of graphemes(line)) {
    const piece = mayBeJapanese(grapheme)
      ? pieceInContext(grapheme, line, at, japanese, surface)
      : pieceOf(grapheme, surface)
    at += grapheme.length
    if (piece.codes.length === 0) continue
    // Pieces are shared, but on two controllers each use of a drawing is rationed by where it falls.
    if (pieces.length < limit) pieces.push(surface.lower && piece.drawing ? { ...piece } : piece)
    else if (piece.drawing || piece.codes.some((code) => code !== BLANK))
      return { pieces: tieWords(pieces, surface.rom), more: true }
  }
  return { pieces: tieWords(pieces, surface.rom), more: false }
}

export function isBlank(line: string, surface: Surface): boolean {
  return line === "" || !readPassage(line, 0, surface, false).more
}
