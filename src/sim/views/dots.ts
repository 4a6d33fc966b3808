import type { RomName } from "../../shared/roms/index.js"
import type { ModuleState } from "../model/module.js"
import { romDots } from "./rom-dots.js"

/** A cell's rows from the top. Bit 4 is the left dot, as in CGRAM. */
export type Dots = readonly number[]

/** The part of a module's state that can be seen. */
export type ViewState = Pick<
  ModuleState,
  | "columns"
  | "rows"
  | "visible"
  | "cgram"
  | "display"
  | "cursor"
  | "blink"
  | "cursorCell"
  | "tallFont"
  | "halves"
>

export const DOT_COLUMNS = 5
export const FULL_ROW = 0x1f

export function dotRows({ tallFont }: ViewState): number {
  return tallFont ? 11 : 8
}

export function isDotOn(dots: Dots, x: number, y: number): boolean {
  return ((dots[y] ?? 0) & (0x10 >> x)) !== 0
}

/** The CGRAM glyph that a code shows, or undefined for a code in the ROM. */
export function glyphOf({ tallFont }: ViewState, code: number): number | undefined {
  if (code >= 16) return undefined
  return tallFont ? (code >> 1) & 3 : code & 7
}

function codeDots(state: ViewState, code: number, rom: RomName): number[] {
  const glyph = glyphOf(state, code)
  const rows = glyph === undefined ? romDots(rom, code) : state.cgram.slice(glyph * (state.tallFont ? 16 : 8))
  return Array.from({ length: dotRows(state) }, (_, y) => (rows[y] ?? 0) & FULL_ROW)
}

/** The 5x8 or 5x11 dots of a cell with the underline cursor, as they are between two blinks. */
export function cellDots(state: ViewState, row: number, column: number, rom: RomName = "A00"): Dots {
  if (state.halves) return cellDots(state.halves[row >> 1], row & 1, column, rom)
  const dots = codeDots(state, state.visible[row][column], rom)
  if (!state.display) return dots.fill(0)
  if (state.cursor && isCursorCell(state, row, column)) dots[dots.length - 1] = FULL_ROW
  return dots
}

/** The state of the controller that drives a row. */
export function halfOf(state: ViewState, row: number): ViewState {
  return state.halves?.[row >> 1] ?? state
}

/** A cell's character alone, without the cursor. */
export function characterDots(state: ViewState, row: number, column: number, rom: RomName): Dots {
  return codeDots(halfOf(state, row), state.visible[row][column], rom)
}

export function isCursorCell({ cursorCell }: ViewState, row: number, column: number): boolean {
  return cursorCell?.row === row && cursorCell.column === column
}
