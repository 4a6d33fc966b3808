import type { RomName } from "../../shared/roms/index.js"
import { bigDigitsIn } from "./big-digits.js"
import { rowCharacters } from "./characters.js"
import { characterDots, glyphOf, isCursorCell, type Dots, type ViewState } from "./dots.js"
import { dotForDot, halfBlocks, thumbnail } from "./terminal-dots.js"

export interface TerminalViewOptions {
  /** Default: A00. */
  rom?: RomName
  /** Whether to use ANSI escapes. Default: false. */
  colour?: boolean
  /** Draws every dot, in place of a character for each cell. Default: false. */
  dots?: boolean
  /** The terminal's width. Dots that would not fit are drawn smaller. */
  maxColumns?: number
}

type Picture = [label: string, dots: Dots]

const GLASS = "\x1b[38;5;16;48;5;149m"
const RESET = "\x1b[0m"
const PICTURES_A_ROW = 8
/** Kanji, emoji, characters beyond U+FFFF and pairs of characters would push the frame out of line. */
const ONE_COLUMN = /^[^\p{Script=Han}\p{Emoji_Presentation}\u3000-\u30ff\u{10000}-\u{10ffff}]\p{M}?$/u
/** For the icons that are emoji. */
const NARROW: Record<string, string | undefined> = {
  "🔋": "▮",
  "🪫": "▭",
  "🔔": "⍾",
  "⚡": "↯",
  "🕒": "◷",
  "💧": "♦",
  "⌛": "⧗",
  "🔒": "⊠",
  "🔓": "⊡",
  "🔌": "Ψ",
  "📶": "◢",
  "🔊": "◁",
  "🌡": "╽",
}

/**
 * The screen as framed text, without a final line end. A glyph shows as the letter, icon or block that it is a
 * picture of. Any other gets a braille thumbnail, and is drawn in full below the frame.
 */
export function terminalView(state: ViewState, options: TerminalViewOptions = {}): string {
  const { rom = "A00", colour = false } = options
  const paint = (text: string): string => (colour ? GLASS + text + RESET : text)
  if (options.dots) {
    const lines = dotForDot(state, rom, (options.maxColumns ?? Infinity) - 2)
    const edge = "─".repeat(lines[0].length)
    return [`┌${edge}┐`, ...lines.map((line) => `│${paint(line)}│`), `└${edge}┘${remarks(state, rom)}`].join(
      "\n",
    )
  }
  const cursor = state.display && (state.cursor || state.blink) ? state.cursorCell : null
  const pictures = new Map<string, Picture>()

  const textOf = (row: number, column: number, character = ""): string => {
    if (ONE_COLUMN.test(NARROW[character] ?? character)) return NARROW[character] ?? character
    const code = state.visible[row][column]
    const dots = characterDots(state, row, column, rom)
    const small = thumbnail(dots)
    const label = `${small} ${glyphOf(state, code) ?? `0x${code.toString(16).toUpperCase()}`}`
    // By its dots too, since each half of a 40x4 has its own glyph for a code.
    pictures.set(label + dots.join(), [label, dots])
    return small
  }

  const rows = state.visible.map((_, row) => {
    const cells = rowCharacters(state, row, rom).map((character, column) => {
      const text = textOf(row, column, character)
      return colour && cursor && isCursorCell(state, row, column) ? withCursor(text, state) : text
    })
    return `│${paint(cells.join(""))}${cursor?.row === row ? "┤" : "│"}`
  })
  const bottom = Array.from({ length: state.columns }, (_, column) => (cursor?.column === column ? "┴" : "─"))
  return [
    `┌${"─".repeat(state.columns)}┐`,
    ...rows,
    `└${bottom.join("")}┘${remarks(state, rom)}`,
    ...gallery([...pictures.values()]),
  ].join("\n")
}

function withCursor(text: string, { cursor, blink }: ViewState): string {
  return `${cursor ? "\x1b[4m" : ""}${blink ? "\x1b[7m" : ""}${text}\x1b[24;27m`
}

/** What the cells cannot tell. Big digits are spelt out, since two rows of blocks only suggest them. */
function remarks(state: ViewState, rom: RomName): string {
  if (!state.display) return " display off"
  const cursor = state.cursorCell ? [state.cursor && "cursor", state.blink && "blink"] : []
  const all = [...bigDigitsIn(state, rom).map(({ text }) => text), ...cursor].filter(Boolean)
  return all.length > 0 ? ` ${all.join(", ")}` : ""
}

/** Side by side under their labels, in the order in which the screen first uses them. */
function gallery(pictures: Picture[]): string[] {
  if (pictures.length === 0) return []
  const columns = pictures.slice(0, PICTURES_A_ROW).map(([label, dots]) => [label, ...halfBlocks(dots)])
  const lines = columns[0].map((_, y) =>
    ` ${columns.map((column) => column[y].padEnd(8)).join("")}`.trimEnd(),
  )
  return [...lines, ...gallery(pictures.slice(PICTURES_A_ROW))]
}
