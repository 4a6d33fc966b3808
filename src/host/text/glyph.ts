import { GLYPH_ROWS } from "../../shared/geometry.js"
import { refuse } from "../errors.js"
import { checkText, checkWhole, quote } from "./arguments.js"
import { writeInlineGlyph } from "./inline-glyph.js"
import { rowBits } from "./shapes/sheet.js"

export const GLYPH_COLUMNS = 5

/**
 * Rows of five `#` and `.`, from the top: a list, or one string with `/`, spaces or line ends between them.
 * A list may also hold numbers, in which bit 4 is the left pixel.
 */
export type GlyphSource = string | readonly (string | number)[]

/** Always eight rows: those left out at the bottom are blank. */
export function parseGlyph(source: GlyphSource): number[] {
  const rows = typeof source === "string" ? source.split(/[\s/]+/).filter(Boolean) : source
  if (!Array.isArray(rows))
    refuse(`A glyph must be rows of # and ., such as "..#../.###.", not ${quote(source)}.`)
  if (rows.length === 0 || rows.length > GLYPH_ROWS) {
    refuse(`A glyph has 1 to ${GLYPH_ROWS} rows, such as "..#../.###.", but this one has ${rows.length}.`)
  }
  return Array.from({ length: GLYPH_ROWS }, (_, index) =>
    index < rows.length ? parseRow(rows[index], `Glyph row ${index + 1}`) : 0,
  )
}

function parseRow(row: unknown, name: string): number {
  if (typeof row === "number") return checkWhole(name, row, 0, 2 ** GLYPH_COLUMNS - 1)
  const pixels = checkText(name, row).trim()
  const stray = /[^#.]/u.exec(pixels)
  if (stray) refuse(`${name} has ${quote(stray[0])}. Write # for a dot that is on and . for one that is off.`)
  if (pixels.length !== GLYPH_COLUMNS) {
    refuse(`${name}, ${quote(pixels)}, is ${pixels.length} dots wide. It must be ${GLYPH_COLUMNS}.`)
  }
  return rowBits(pixels)
}

/** One drawn cell to put in any text. `standIn` shows when no slot is free. */
export function glyph(source: GlyphSource, standIn = "?"): string {
  if (!/^[ -~]$/.test(standIn))
    refuse(`A glyph's stand-in must be one ASCII character, not ${quote(standIn)}.`)
  return writeInlineGlyph(parseGlyph(source), standIn)
}
