import { GLYPH_ROWS } from "../../shared/geometry.js"
import { refuse } from "../errors.js"
import { checkText, checkWhole, quote } from "./arguments.js"
import { readNumeral, withoutCode } from "./glyph-code.js"
import { writeInlineGlyph } from "./inline-glyph.js"

export const GLYPH_COLUMNS = 5

/**
 * Up to eight rows from the top: a list, bytes, or one string, which may be a piece of a sketch. A row is five
 * dots (`.#.#.`, `.*.*.`, `01010`) or a number whose bit 4 is the left dot (`10`, `0x0A`, `0b01010`, `B01010`).
 */
export type GlyphSource = string | Uint8Array | readonly (string | number | readonly number[])[]

const ON = "#*Xx@+%1█▇▓▒■▮◼●•🟥🟧🟨🟩🟦"
const OFF = ".-_0 ·░□▯◻○⬜"
/** Off beside another sign for on, as in `OXOXO`. Else on, as in `.O.O.`. */
const EITHER = "Oo⬛"
const DOTS = [...ON, ...OFF, ...EITHER]

/** Always eight rows: those left out at the bottom are blank. */
export function parseGlyph(source: GlyphSource): number[] {
  const rows = rowsOf(source)
  if (rows.length === 0 || rows.length > GLYPH_ROWS) {
    refuse(`A glyph has 1 to ${GLYPH_ROWS} rows, such as "..#../.###.", but this one has ${rows.length}.`)
  }
  const pictures = rows.filter((row) => typeof row === "string" && Number.isNaN(readNumeral(row))).join("")
  const on = [...ON].some((dot) => pictures.includes(dot)) ? ON : EITHER
  return Array.from({ length: GLYPH_ROWS }, (_, index) =>
    index < rows.length ? parseRow(rows[index], `Glyph row ${index + 1}`, on) : 0,
  )
}

/** One drawn cell to put in any text. `standIn` shows when no slot is free. */
export function glyph(source: GlyphSource, standIn = "?"): string {
  if (!/^[ -~]$/.test(standIn))
    refuse(`A glyph's stand-in must be one ASCII character, not ${quote(standIn)}.`)
  return writeInlineGlyph(parseGlyph(source), standIn)
}

function rowsOf(source: GlyphSource): readonly unknown[] {
  if (Array.isArray(source)) return source
  if (ArrayBuffer.isView(source)) return Array.from(source)
  if (typeof source !== "string") {
    refuse(`A glyph must be rows of # and ., such as "..#../.###.", not ${quote(source)}.`)
  }
  const code = withoutCode(source.replace(/\ufe0f|```.*/g, ""))
  const quoted = Array.from(code.matchAll(/(["'|])(.{5})\1/g), ([, , row]) => row)
  const lines = quoted.some(hasBlankDots)
    ? quoted
    : code.replace(/^[\r\n]+|[\r\n]+$/g, "").split(/\r?\n|[/,]/)
  if (lines.some(hasBlankDots)) return lines.map((line) => line.padEnd(GLYPH_COLUMNS))

  const words = code.split(/[\s/|,;{}[\]()"'`“”‘’]+/).filter(Boolean)
  // Too many for rows, so each is one dot of a matrix.
  const isMatrix = words.length > GLYPH_ROWS && words.length % GLYPH_COLUMNS === 0
  return isMatrix && words.every((word) => DOTS.includes(word)) ? words.join("").match(/.{5}/gu)! : words
}

/** Whether a row is drawn with spaces for the dots that are off, as in ` # # `. */
function hasBlankDots(row: string): boolean {
  const isInk = (dot: string): boolean => dot !== "1" && (ON + EITHER).includes(dot)
  const marks = [...row.replaceAll(" ", "")]
  return row.length <= GLYPH_COLUMNS && row.includes(" ") && marks.length > 0 && marks.every(isInk)
}

function parseRow(row: unknown, name: string, on: string): number {
  if (typeof row === "number") return checkWhole(name, row, 0, 2 ** GLYPH_COLUMNS - 1)
  const written = checkText(name, Array.isArray(row) ? row.join("") : row)
  const word = written.trim()
  const number = readNumeral(word)
  if (!Number.isNaN(number)) return parseRow(number, name, on)

  const dots = [...(written.length === GLYPH_COLUMNS ? written : word)]
  const stray = dots.find((dot) => !DOTS.includes(dot))
  if (stray) {
    refuse(
      `${name} has ${quote(stray)}. Write # for a dot that is on and . for one that is off, ` +
        "or the row as a number such as 10, 0x0A or B01010.",
    )
  }
  if (dots.length !== GLYPH_COLUMNS) {
    refuse(`${name}, ${quote(word)}, is ${dots.length} dots wide. It must be ${GLYPH_COLUMNS}.`)
  }
  return dots.reduce((bits, dot) => (bits << 1) | Number(on.includes(dot)), 0)
}
