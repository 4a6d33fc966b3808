import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import type { RomName } from "../../shared/roms/index.js"
import { refuse } from "../errors.js"
import { checkText, checkWhole, quote } from "./arguments.js"
import { flow } from "./flow.js"
import { glyph } from "./glyph.js"
import { icon, type IconName } from "./icons.js"
import { isJapanese } from "./japanese.js"
import { plainLines } from "./lines.js"
import { parseFraction, readNumber } from "./numbers.js"
import { readPassage } from "./passage.js"
import { bar, sparkline } from "./widgets.js"

/** Finished text, or the fraction of a bar that has yet to get its width. */
type Part = string | number

const WIDGETS = ["bar", "glyph", "icon", "spark"]
const MAX_WARNINGS = 4

const TOKEN = new RegExp(
  [
    String.raw`\{\{(?:(?:uptime|value [^{}\n]*)\}\}?)?|\}\}`,
    // A widget's name, body and closing brace. A glyph's rows may have braces of their own.
    String.raw`\{(${WIDGETS.join("|")})(?![^\s}])((?:(?<=glyph)[^{}]*\{[^{}]*\})?[^{}]*)(\})?`,
    // A brace that stays, and what follows it if that looks like a widget.
    String.raw`\{(?=( *[A-Za-z\xc0-\u1fff\u3040-\ud7ff][^{}\n]*\}))`,
    String.raw`[^{}\n]+|[^]`,
  ].join("|"),
  "g",
)

/** Invisible. After the brace of `{{uptime}}`, it makes whoever fills in fields afterwards pass over this one. */
const WORD_JOINER = "\u2060"

/**
 * Replaces `{bar 42%}`, `{bar 42% WIDTH}`, `{spark 1 5 3}`, `{icon NAME}` and `{glyph ROWS}`; `{{` and `}}` are
 * single braces, and any others stay. The ROM matters only to how much room a bar with no width finds.
 */
export function expandMarkup(text: string, columns: number, rom: RomName = "A00"): string {
  checkWhole("columns", columns, 1, MAX_LOOP_CELLS)
  if (!/[{}]/.test(checkText("The text", text))) return text
  const lines: Part[][] = [[]]
  for (const token of tokensOf(text)) {
    if (token[0] === "\n") lines.push([])
    else lines.at(-1)!.push(readToken(token))
  }
  return lines.map((parts) => fillBars(parts, columns, rom)).join("\n")
}

/** A warning for what looks like markup, but stays as it was typed. `fields` are names that the caller fills in. */
export function markupWarnings(text: string, fields: readonly string[] = []): string[] {
  const unknown = tokensOf(checkText("The text", text))
    .map(([, , , , afterBrace]) => afterBrace)
    .filter((afterBrace) => afterBrace && !fields.includes(afterBrace.split(/[ }]/)[0]))
    .map((afterBrace) => quote(`{${afterBrace}`))
  const known = [...WIDGETS, ...fields].map((name) => `{${name}}`).join(", ")
  return [...new Set(unknown)]
    .slice(0, MAX_WARNINGS)
    .map(
      (token) => `${token} is not markup, and shows as typed. Known: ${known}. Write {{ for a plain brace.`,
    )
}

function tokensOf(text: string): RegExpMatchArray[] {
  return [...plainLines(text).join("\n").matchAll(TOKEN)]
}

function readToken([token, name, body, closing]: RegExpMatchArray): Part {
  if (token === "{{" || token === "}}") return token[0]
  if (token.startsWith("{{")) return `{${WORD_JOINER}${token.slice(2, token.indexOf("}"))}}`
  if (name === undefined) return token
  if (!closing) refuse(`${quote(token)} has no closing brace. For a brace that is just text, write {{.`)
  if (name === "icon") return icon(body.trim() as IconName)
  if (name === "glyph") return glyph(body.slice(1))

  if (name === "spark") {
    const values = body
      .split(/[\s,%[\]]+/)
      .filter(Boolean)
      .map(readNumber)
    if (values.length === 0 || values.some(Number.isNaN)) {
      refuse(`${quote(token)} needs numbers, as in {spark 1 5 3}.`)
    }
    return sparkline(values)
  }
  const words = body
    .trim()
    .replace(/\s+/g, " ")
    .replace(/ (?=[%/])|(?<=\/) /g, "")
    .split(" ")
    .filter(Boolean)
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
  const surface = { columns, rows: 1, rom, userSlots: 0, freeSlots: 0 }
  const { pieces } = readPassage(line, columns + 1, surface, isJapanese(line))
  return flow(pieces, () => true, { width: Infinity })[0].length
}
