import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import type { RomName } from "../../shared/roms/index.js"
import { refuse } from "../errors.js"
import { checkText, checkWhole, quote } from "./arguments.js"
import { flow } from "./flow.js"
import { glyph } from "./glyph.js"
import { icon, type IconName } from "./icons.js"
import { plainLines } from "./lines.js"
import { readPassage } from "./passage.js"
import { bar, sparkline } from "./widgets.js"

/** Finished text, or the fraction of a bar that has yet to get its width. */
type Part = string | number

const TOKEN = /\{\{(?:uptime\}\}?)?|\}\}|\{(bar|glyph|icon|spark)(?![^\s}])([^{}]*)(\})?|[^{}]+|[{}]/g

/** With an invisible word joiner, so that whoever fills in `{uptime}` afterwards passes over this one. */
const LITERAL_UPTIME = "{\u2060uptime}"

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i

/**
 * Replaces `{bar 42%}`, `{bar 42% WIDTH}`, `{spark 1 5 3}`, `{icon NAME}` and `{glyph ROWS}`; `{{` and `}}` are
 * single braces, and any others stay. The ROM matters only to how much room a bar with no width finds.
 */
export function expandMarkup(text: string, columns: number, rom: RomName = "A00"): string {
  checkWhole("columns", columns, 1, MAX_LOOP_CELLS)
  if (!/[{}]/.test(checkText("The text", text))) return text
  return plainLines(text)
    .map((line) => fillBars(Array.from(line.matchAll(TOKEN), readToken), columns, rom))
    .join("\n")
}

/** `42%`, `0.42` or `21/50`. */
export function parseFraction(text: string): number {
  const [part, whole, extra] = text.split("/")
  let fraction = toNumber(text)
  if (text.endsWith("%")) fraction = toNumber(text.slice(0, -1)) / 100
  else if (whole !== undefined && extra === undefined) fraction = toNumber(part) / toNumber(whole)
  // A bare 42 is far more likely a percentage without its sign than a bar that is 42 times full.
  else if (fraction > 1) fraction = NaN
  return Number.isFinite(fraction)
    ? fraction
    : refuse(`${quote(text)} is not a fraction such as 42%, 0.42 or 21/50.`)
}

function toNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : NaN
}

function readToken([token, name, body, closing]: RegExpMatchArray): Part {
  if (token.startsWith("{{uptime")) return LITERAL_UPTIME
  if (token === "{{" || token === "}}") return token[0]
  if (name === undefined) return token
  if (!closing) refuse(`${quote(token)} has no closing brace. For a brace that is just text, write {{.`)
  if (name === "icon") return icon(body.trim() as IconName)
  if (name === "glyph") return glyph(body)

  const words = body.split(name === "spark" ? /[\s,]+/ : /\s+/).filter(Boolean)
  if (name === "spark") {
    const values = words.map(toNumber)
    if (values.length === 0 || values.some(Number.isNaN)) {
      refuse(`${quote(token)} needs numbers, as in {spark 1 5 3}.`)
    }
    return sparkline(values)
  }
  if (words.length === 1) return parseFraction(words[0])
  if (words.length === 2 && /^\d+$/.test(words[1])) return bar(parseFraction(words[0]), Number(words[1]))
  return refuse(`${quote(token)} needs a fraction and perhaps a width, as in {bar 42%} or {bar 42% 10}.`)
}

/** Bars with no width share what the rest of the row leaves, and have at least a cell each. */
function fillBars(parts: readonly Part[], columns: number, rom: RomName): string {
  const bars = parts.filter((part) => typeof part === "number").length
  const withRoom = (room: number): string => {
    let left = bars
    const fill = (fraction: number): string => bar(fraction, Math.floor((room + --left) / bars))
    return parts.map((part) => (typeof part === "number" ? fill(part) : part)).join("")
  }
  if (bars === 0) return withRoom(0)

  let room = Math.max(columns - widthOf(withRoom(0), columns, rom), bars)
  // A tab after a bar changes its width with the bar's.
  while (room > bars && widthOf(withRoom(room), columns, rom) > columns) room--
  while (widthOf(withRoom(room + 1), columns, rom) <= columns) room++
  return withRoom(room)
}

/** Exact up to `columns`, assuming that every drawn character gets a slot. */
function widthOf(line: string, columns: number, rom: RomName): number {
  const { pieces } = readPassage(line, columns + 1, { columns, rows: 1, rom, userSlots: 0, freeSlots: 0 })
  return flow(pieces, () => true, { width: Infinity })[0].length
}
