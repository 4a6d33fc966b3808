import { GLYPH_ROWS } from "../../shared/geometry.js"

/**
 * A bitmap travels in a string as the ASCII character that stands in for it, then a variation selector for each
 * row. That is one grapheme, which a terminal prints as the stand-in, and no real text has two selectors in a row.
 */
const FIRST_SELECTOR = 0xe0100
const INLINE_GLYPH = new RegExp(String.raw`^[ -~][\u{e0100}-\u{e011f}]{${GLYPH_ROWS}}`, "u")

export function writeInlineGlyph(bitmap: readonly number[], standIn: string): string {
  return standIn + String.fromCodePoint(...bitmap.map((row) => FIRST_SELECTOR + row))
}

export function readInlineGlyph(grapheme: string): { bitmap: number[]; standIn: string } | undefined {
  const match = INLINE_GLYPH.exec(grapheme)
  if (!match) return undefined
  const [standIn, ...selectors] = match[0]
  return { bitmap: selectors.map((selector) => selector.codePointAt(0)! - FIRST_SELECTOR), standIn }
}
