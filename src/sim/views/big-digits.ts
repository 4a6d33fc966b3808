import { BIG_CHARACTERS, BIG_GLYPHS, BIG_SHAPES } from "../../shared/big-digits.js"
import type { RomName } from "../../shared/roms/index.js"
import { characterDots, type Dots, type ViewState } from "./dots.js"

/** One for each of BIG_GLYPHS. */
export const BIG_PIECE_BLOCKS = "▐▌▀═▪▄"

/** Big digits in `row` and the row below, from column `start` to just before `end`. */
export interface BigText {
  text: string
  row: number
  start: number
  end: number
}

/** The index in BIG_GLYPHS, or -1. */
export function bigPieceOf(dots: Dots): number {
  return BIG_GLYPHS.findIndex((piece) => piece.join() === dots.join())
}

export function bigDigitsIn(state: ViewState, rom: RomName): BigText[] {
  // Each row in the notation of BIG_SHAPES.
  const rows = state.visible.map((codes, row) =>
    codes
      .map((_, column) => characterDots(state, row, column, rom))
      .map((dots) => (dots.some(Boolean) ? ("0123456789"[bigPieceOf(dots)] ?? "?") : " "))
      .join(""),
  )
  const found: BigText[] = []
  for (let row = 0; row + 1 < rows.length; row++) {
    const before = found.length
    for (let start = 0; start < state.columns; start++) {
      const { text, end } = readFrom(rows[row], rows[row + 1], start)
      if (!/\d/.test(text)) continue
      found.push({ text, row, start, end })
      start = end - 1
    }
    if (found.length > before) row++
  }
  return found
}

function readFrom(top: string, bottom: string, start: number): { text: string; end: number } {
  const index = BIG_SHAPES.findIndex((shape) => {
    const end = start + shape.length / 2
    return shape.trim() !== "" && top.slice(start, end) + bottom.slice(start, end) === shape
  })
  if (index < 0) return { text: "", end: start }
  const { text, end } = readFrom(top, bottom, start + BIG_SHAPES[index].length / 2)
  return { text: BIG_CHARACTERS[index] + text, end }
}
