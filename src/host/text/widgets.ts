import { BIG_CHARACTERS, BIG_GLYPHS, BIG_SHAPES } from "../../shared/big-digits.js"
import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { refuse } from "../errors.js"
import { checkText, checkWhole, quote } from "./arguments.js"
import { GLYPH_COLUMNS } from "./glyph.js"
import { writeInlineGlyph } from "./inline-glyph.js"

/** A no-break space, so that wrapping by words neither splits a widget nor trims it. */
const GAP = "\u00a0"
/** By the number of pixel columns that are on. */
const BAR_CELLS = `${GAP}▎▍▌▊█`
const SPARK_CELLS = "▁▂▃▄▅▆▇█"
/** One for each of BIG_GLYPHS. */
const BIG_STAND_INS = "||-=._"
const BIG_ALIASES: Record<string, string | undefined> = { ",": ".", "\u2212": "-", "\u00a0": " " }

/** `width` cells, filled from the left to the nearest pixel. A fraction beyond 0 or 1 is an empty or full bar. */
export function bar(fraction: number, width: number): string {
  if (typeof fraction !== "number" || Number.isNaN(fraction)) {
    refuse(`A bar's fraction must be a number from 0 to 1, not ${quote(fraction)}.`)
  }
  checkWhole("A bar's width", width, 0, MAX_LOOP_CELLS)
  const pixels = Math.round(clamp(fraction, 1) * width * GLYPH_COLUMNS)
  const cell = (index: number): string => BAR_CELLS[clamp(pixels - index * GLYPH_COLUMNS, GLYPH_COLUMNS)]
  return Array.from({ length: width }, (_, index) => cell(index)).join("")
}

export interface SparklineOptions {
  /** The value of the lowest column. Default: the least one shown. */
  min?: number
  /** The value of a full column. Default: the greatest one shown. */
  max?: number
  /** Show the newest values in just this many cells, flush right. Default: a cell for each value. */
  width?: number
}

/** A column of one to eight pixels for each value. One that is not finite, such as NaN, leaves a gap. */
export function sparkline(values: readonly number[], options: SparklineOptions = {}): string {
  const isNumberList = Array.isArray(values) && values.every((value) => typeof value === "number")
  if (!isNumberList) refuse("A sparkline's values must be a list of numbers.")
  const width =
    options.width === undefined
      ? values.length
      : checkWhole("A sparkline's width", options.width, 0, MAX_LOOP_CELLS)
  const shown = values.slice(Math.max(values.length - width, 0))
  const { min, max } = sparkRange(shown.filter(Number.isFinite), options)
  const top = SPARK_CELLS.length - 1
  const cells = shown.map((value) => {
    if (!Number.isFinite(value)) return GAP
    // A constant series has no range, so it is drawn at the lowest height.
    return SPARK_CELLS[Math.round(clamp((value - min) / (max - min) || 0, 1) * top)]
  })
  return cells.join("").padStart(width, GAP)
}

function sparkRange(values: readonly number[], { min, max }: SparklineOptions): { min: number; max: number } {
  const finite = [min, max].every((limit) => limit === undefined || Number.isFinite(limit))
  if (!finite || (min ?? -Infinity) >= (max ?? Infinity)) {
    refuse(`A sparkline's min and max must be numbers, min the lesser, not ${quote(min)} and ${quote(max)}.`)
  }
  return {
    min: min ?? values.reduce((a, b) => Math.min(a, b), max ?? Infinity),
    max: max ?? values.reduce((a, b) => Math.max(a, b), min ?? -Infinity),
  }
}

/** Two rows of equal width. A digit or a space takes three columns, and each of `:.-` one. */
export function bigDigits(text: string): [top: string, bottom: string] {
  const digits = checkText("The text of big digits", text).replace(/^[\t\r\n]+|[\t\r\n]+$/g, "")
  const shapes = Array.from(digits, (character) => {
    const index = BIG_CHARACTERS.indexOf(BIG_ALIASES[character] ?? character)
    if (index < 0)
      refuse(`Big digits have no ${quote(character)}. They are 0 to 9, ":", ".", "-" and the space.`)
    return BIG_SHAPES[index]
  })
  const pieces = BIG_GLYPHS.map((bitmap, index) => writeInlineGlyph(bitmap, BIG_STAND_INS[index]))
  const row = (halves: string[]): string =>
    halves.join("").replace(/./g, (piece) => (piece === " " ? GAP : pieces[Number(piece)]))
  return [
    row(shapes.map((shape) => shape.slice(0, shape.length / 2))),
    row(shapes.map((shape) => shape.slice(shape.length / 2))),
  ]
}

function clamp(value: number, max: number): number {
  return Math.min(Math.max(value, 0), max)
}
