import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { checkRange } from "../program/check-range.js"
import { respelled } from "./respell.js"
import { BAR_CELLS, type IconName, ICONS } from "./shapes.generated.js"

// Each of these gives a string, which goes anywhere in a text.

export type Align = "left" | "center" | "right"

const DOTS_PER_CELL = 5
/** Beyond this, a number has lost its last digits. */
const LARGEST_EXACT = 1e15

/** `width` cells, filled from the left to the nearest pixel. A fraction beyond 0 or 1 is an empty or full bar. */
export function bar(fraction: number, width: number): string {
  checkRange("A bar's width", width, 0, MAX_LOOP_CELLS)
  if (isNaN(fraction)) throw new RangeError(`A bar's fraction must be a number from 0 to 1, not ${fraction}.`)
  const dots = Math.round(Math.max(0, Math.min(fraction, 1)) * width * DOTS_PER_CELL)
  const full = repeated(BAR_CELLS.charAt(DOTS_PER_CELL), Math.floor(dots / DOTS_PER_CELL))
  return (full + BAR_CELLS.charAt(dots % DOTS_PER_CELL) + repeated(" ", width)).slice(0, width)
}

/** The build includes the icons whose names stand in the program as strings. */
export function icon(name: IconName): string {
  const at = ICONS.indexOf(` ${name}=`)
  if (at < 0) throw new RangeError(`The program has no icon "${name}". Write an icon's name out in full.`)
  return ICONS.charAt(at + name.length + 2)
}

/** Text in just `width` cells, with blanks added or its end cut off. */
export function align(text: string, width: number, how?: Align): string {
  checkRange("The width", width, 0, MAX_LOOP_CELLS)
  const cells = respelled(text).slice(0, width)
  const spare = width - cells.length
  const before = how === "right" ? spare : how === "center" ? spare >> 1 : 0
  return repeated(" ", before) + cells + repeated(" ", spare - before)
}

/**
 * A number in just `width` cells, right-aligned, with no decimals by default. One that is too long loses decimals, and
 * then shows as `####`. What is not a number shows as `--`.
 */
export function fixed(value: number, width: number, decimals?: number): string {
  checkRange("The number of decimals", decimals || 0, 0, 15)
  if (typeof value !== "number" || isNaN(value)) return align("--", width, "right")
  for (let places = decimals || 0; places >= 0; places--) {
    const text = withDecimals(value, places)
    if (text && text.length <= width) return align(text, width, "right")
  }
  return repeated("#", width)
}

function withDecimals(value: number, places: number): string | undefined {
  let rest = Math.round(Math.abs(value) * Math.pow(10, places))
  if (rest >= LARGEST_EXACT) return undefined
  const sign = value < 0 && rest > 0 ? "-" : ""
  let text = ""
  for (let place = 0; rest > 0 || place <= places; place++) {
    const tens = Math.floor(rest / 10)
    text = `${rest - tens * 10}${place && place === places ? "." : ""}${text}`
    rest = tens
  }
  return sign + text
}

function repeated(character: string, count: number): string {
  while (character.length < count) character += character
  return character.slice(0, count)
}
