/** A picture that needs a CGRAM slot. Equal bitmaps share one. */
export interface DrawnCell {
  /** Eight rows from the top; bit 4 is the left pixel. */
  readonly bitmap: readonly number[]
  /** The ROM code that stands in when a user's glyph takes the slot. */
  readonly fallback: number
  /** What it stands for. Absent on a cell that was read back from a board. */
  readonly character?: string
}

/** A number is a character code: 0 to 7 are the user's glyphs, the rest are in the ROM. */
export type Cell = number | DrawnCell

export interface CellRow {
  /** One for each column; for a marquee, the whole loop. */
  readonly cells: readonly Cell[]
  /** Present on a marquee. */
  readonly stepMs?: number
}

export function bitmapKey(bitmap: ArrayLike<number>): string {
  return Array.from(bitmap).join()
}
