import { BLANK } from "../../shared/geometry.js"
import { FASTEST_STEP_MS, MARQUEE_GAP, MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { refuse } from "../errors.js"
import { checkChoice, checkText, checkWhole, quote } from "./arguments.js"
import type { Cell, CellRow } from "./cell.js"
import { flow, hasInk, type HasSlot, type Spot } from "./flow.js"
import { isJapanese } from "./japanese.js"
import { plainLines } from "./lines.js"
import { isBlank, readPassage, type Passage } from "./passage.js"
import { approximations, ration } from "./ration.js"
import type { Align, Layout, LayoutOptions, Overflow, Row, Surface } from "./types.js"

export const ALIGNMENTS: readonly Align[] = ["left", "center", "right"]
export const OVERFLOWS: readonly Overflow[] = ["wrap", "words", "cut", "scroll"]
const DEFAULT_STEP_MS = 300
const MAX_STEP_MS = 60_000
const MARQUEE_TEXT = MAX_LOOP_CELLS - MARQUEE_GAP

type Style = Required<LayoutOptions>

interface StyledText {
  readonly text: string
  readonly style: Style
}

/** Every row of the screen. Line ends inside a row start a new one. */
export function layoutScreen(
  content: string | readonly Row[],
  surface: Surface,
  options: LayoutOptions = {},
): Layout {
  const rows = typeof content === "string" ? [content] : content
  if (!Array.isArray(rows)) refuse(`The content must be a string or a list of rows, not ${quote(content)}.`)
  const base = checkStyle(options, rows.length === 1 ? "wrap" : "cut")
  const lines = (rows as readonly Row[]).flatMap((row) => {
    const { text, style } = readRow(row, base)
    const texts = plainLines(text)
    if (texts.length > 1 && texts.at(-1) === "") texts.pop()
    return texts.map((text) => ({ text, style }))
  })
  return layoutLines(lines, surface)
}

/** One row, in which line ends become spaces. It uses the surface's own slots, never `lower`. */
export function layoutRow(row: Row, surface: Surface, options: LayoutOptions = {}): Layout {
  const { text, style } = readRow(row, checkStyle(options, "cut"))
  const joined = plainLines(text).filter(Boolean).join(" ")
  return layoutLines([{ text: joined, style }], { ...surface, rows: 1 })
}

/** Pads rows to the width, and the list of them to the height. */
export function fillScreen(
  rows: readonly (readonly Spot[])[],
  surface: Surface,
  styles: readonly Style[] = [],
): CellRow[] {
  return Array.from({ length: surface.rows }, (_, index) => {
    const cells = rows.at(index)?.map((spot) => spot.cell) ?? []
    const style = styles.at(index)
    const spare = surface.columns - cells.length
    if (spare < 0) return { cells: cells.concat(blanks(MARQUEE_GAP)), stepMs: style?.stepMs }
    const before = { left: 0, center: spare >> 1, right: spare }[style?.align ?? "left"]
    return { cells: blanks(before).concat(cells, blanks(spare - before)) }
  })
}

function blanks(count: number): Cell[] {
  return new Array<Cell>(count).fill(BLANK)
}

function layoutLines(lines: readonly StyledText[], surface: Surface): Layout {
  const shown = lines.slice(0, surface.rows)
  const japanese = lines.some((line) => isJapanese(line.text))
  const passages = shown.map((line) => readLine(line, surface, japanese))
  const result = ration(surface, (hasSlot) => arrange(shown, passages, surface, hasSlot))
  return {
    rows: fillScreen(result.rows, surface, result.styles),
    approximated: approximations(result),
    cut: result.cut || lines.slice(surface.rows).some((line) => !isBlank(line.text, surface)),
  }
}

function readLine({ text, style }: StyledText, surface: Surface, japanese: boolean): Passage {
  const { columns, rows } = surface
  if (style.overflow === "scroll") return readPassage(text, MARQUEE_TEXT, surface, japanese)
  if (style.overflow === "cut") return readPassage(text, columns, surface, japanese)
  // Spaces at a break take no cell, so the limit holds only if their runs are bounded.
  const bounded = style.overflow === "words" ? text.replace(/ +/g, (run) => run.slice(0, columns)) : text
  return readPassage(bounded, 2 * columns * (rows + 1), surface, japanese)
}

function arrange(
  lines: readonly StyledText[],
  passages: readonly Passage[],
  surface: Surface,
  hasSlot: HasSlot,
): { rows: Spot[][]; styles: Style[]; cut: boolean } {
  const rows: Spot[][] = []
  const styles: Style[] = []
  let cut = false
  lines.forEach(({ style }, index) => {
    const { pieces, more } = passages[index]
    const { overflow } = style
    const width = overflow === "scroll" ? MARQUEE_TEXT : surface.columns
    const flowed = flow(pieces, hasSlot, { width, words: overflow === "words" })
    const room = Math.min(
      surface.rows - rows.length,
      overflow === "cut" || overflow === "scroll" ? 1 : Infinity,
    )
    for (const spots of flowed.slice(0, room)) {
      // Trailing blanks are no reason to scroll.
      rows.push(hasInk(spots.slice(surface.columns)) ? spots : spots.slice(0, surface.columns))
      styles.push(style)
    }
    cut ||= more || flowed.slice(room).some(hasInk)
  })
  return { rows, styles, cut }
}

function readRow(row: Row, base: Style): StyledText {
  if (typeof row === "string") return { text: row, style: base }
  if (typeof row !== "object" || row === null) {
    refuse(`A row must be a string or an object such as { text: "Hello" }, not ${quote(row)}.`)
  }
  const { text, align = base.align, stepMs = base.stepMs, marquee } = row
  const still = base.overflow === "scroll" && marquee === false ? "cut" : base.overflow
  return {
    text: checkText("A row's text", text),
    style: checkStyle({ align, stepMs }, marquee ? "scroll" : still),
  }
}

function checkStyle(options: LayoutOptions, overflow: Overflow): Style {
  return {
    align: checkChoice("align", options.align ?? "left", ALIGNMENTS),
    overflow: checkChoice("overflow", options.overflow ?? overflow, OVERFLOWS),
    stepMs: checkWhole("stepMs", options.stepMs ?? DEFAULT_STEP_MS, FASTEST_STEP_MS, MAX_STEP_MS),
  }
}
