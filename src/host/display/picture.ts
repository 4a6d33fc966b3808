import { BLANK, cellIndex, type Geometry, GLYPH_SLOTS } from "../../shared/geometry.js"
import { ControlFlag } from "../../shared/instructions.js"
import type { RomName } from "../../shared/roms/index.js"
import {
  type Approximation,
  bitmapKey,
  type Cell,
  type CellRow,
  checkPlace,
  type DrawnCell,
  type Layout,
  layoutAt,
  type LayoutOptions,
  layoutRow,
  type Place,
  romCharacter,
  type Row,
  type Surface,
} from "../text/index.js"
import { bitmapsOf, type BoardState, mapCells, slotOf } from "./board-state.js"

export interface TextResult {
  /** The characters that do not look like themselves on the screen. */
  approximated: Approximation[]
  /** Whether text was left out for lack of room. */
  cut: boolean
}

const UNKNOWN = 0x3f
const HOME: Place = { row: 0, column: 0 }

/** What the screen should show. It assigns no CGRAM slots, apart from the user's own glyphs. */
export class Picture {
  rows: CellRow[]
  glyphs = new Array<readonly number[] | undefined>(GLYPH_SLOTS).fill(undefined)
  cursor = HOME
  /** Raw instructions have taken the address counter off the screen, and it is left there. */
  cursorAway = false
  control: number = ControlFlag.Display
  /** Whether the next update must undo a raw shift or function set. */
  straighten = false
  /** The board shows its own screens, and `rows` is ignored. */
  standalone = false
  /** When the board goes back to its own screens. */
  holdUntilMs: number | undefined
  /** Counts the calls that have changed the screen. */
  revision = 0
  backlight: number | undefined
  contrast: number | undefined
  repair: boolean | undefined
  /** The last text filled its row, so a line end that follows must not skip another row. */
  private justWrapped = false

  constructor(readonly shape: Geometry & { rom: RomName }) {
    this.rows = this.blankRows()
  }

  /** Replaces the picture with what was read from a board. */
  adopt(state: BoardState, nowMs: number): void {
    const { shape } = this
    const known = drawnCells(this.rows)
    const bitmaps = bitmapsOf(state.cgram)
    this.glyphs = bitmaps.map((bitmap, slot) => (state.userSlots & (1 << slot) ? bitmap : undefined))
    const cellOf = (code: number): Cell => {
      const slot = slotOf(code)
      if (slot === undefined || this.glyphs[slot]) return code
      return known.get(bitmapKey(bitmaps[slot])) ?? { bitmap: bitmaps[slot], fallback: UNKNOWN }
    }
    this.rows = state.rows.map(({ codes, stepMs }) => ({ cells: codes.map(cellOf), stepMs }))
    const places = mapCells(shape, (row, column) => ({ row, column })).flat()
    const cursor = places.find(({ row, column }) => cellIndex(shape, row, column) === state.pointer)
    this.cursor = cursor ?? this.cursor
    this.cursorAway = !cursor
    this.holdUntilMs = state.holdMs ? nowMs + state.holdMs : undefined
    const { control, standalone, backlight, contrast, repair } = state
    Object.assign(this, { control, standalone, backlight, contrast, repair })
  }

  /** Returns to standalone if the hold (`forMs`) has expired. */
  expire(nowMs: number): void {
    if (this.holdUntilMs === undefined || nowMs < this.holdUntilMs) return
    this.standalone = true
    this.holdUntilMs = undefined
  }

  release(): void {
    this.revision++
    this.standalone = true
    this.holdUntilMs = undefined
  }

  /** Call before any change. Taking over from the board's own screens starts blank, so that none of their text stays. */
  claim(): void {
    this.revision++
    if (!this.standalone) return
    this.standalone = false
    this.rows = this.blankRows()
    this.moveCursor(HOME)
  }

  fill(layOut: (surface: Surface) => Layout): TextResult {
    const { rows, approximated, cut } = layOut(this.surfaceBeside([]))
    this.claim()
    this.rows = rows
    this.straighten = true
    return { approximated, cut }
  }

  setRow(row: number, content: Row, options?: LayoutOptions): TextResult {
    checkPlace({ row, column: 0 }, this.shape)
    const others = this.ownRows().filter((_, index) => index !== row)
    const { rows, approximated, cut } = layoutRow(content, this.surfaceBeside(others), options)
    this.claim()
    this.rows = this.rows.with(row, rows[0])
    return { approximated, cut }
  }

  write(place: Place, text: string): TextResult {
    // Cells that the text covers give their slots up. Stand-ins are never narrower, so they cover those too.
    const covered = layoutAt(text, place, { ...this.surfaceBeside([]), freeSlots: Infinity }).runs
    const blanked = covered.map((run) => ({ ...run, cells: run.cells.map(() => BLANK) }))
    const { runs, end, approximated, cut } = layoutAt(text, place, this.surfaceBeside(this.withRuns(blanked)))
    this.claim()
    this.rows = this.withRuns(runs)
    this.moveCursor(end)
    this.justWrapped = end.column === 0 && runs.at(-1)?.row === end.row - 1 && !/[\r\n]$/.test(text)
    return { approximated, cut }
  }

  print(text: string): TextResult {
    if (this.standalone) return this.write(HOME, text)
    return this.write(
      this.cursor,
      this.justWrapped && typeof text === "string" ? text.replace(/^(\r\n?|\n)/, "") : text,
    )
  }

  moveCursor(place: Place): void {
    checkPlace(place, this.shape)
    this.cursor = { row: place.row, column: place.column }
    this.cursorAway = this.justWrapped = false
  }

  /** The user's glyph comes first: the least used drawn characters give way to their stand-ins. */
  defineGlyph(slot: number, bitmap: readonly number[]): TextResult {
    this.claim()
    this.glyphs = this.glyphs.with(slot, bitmap)
    const cells = this.rows.flatMap((row) => row.cells).filter((cell) => typeof cell !== "number")
    const uses = (key: string): number => cells.filter((cell) => bitmapKey(cell.bitmap) === key).length
    const ranked = [...drawnCells(this.rows)].sort(([a], [b]) => uses(b) - uses(a))
    const evicted = new Map(ranked.slice(this.surfaceBeside([]).freeSlots))
    this.replaceCells((cell) =>
      typeof cell !== "number" && evicted.has(bitmapKey(cell.bitmap)) ? cell.fallback : cell,
    )
    const approximated = [...evicted.values()].map(({ character = "\ufffd", fallback }) => ({
      character,
      shownAs: romCharacter(this.shape.rom, fallback) ?? "?",
      reason: "no-slot" as const,
    }))
    return { approximated, cut: false }
  }

  forgetGlyph(slot: number): void {
    this.claim()
    this.glyphs = this.glyphs.with(slot, undefined)
    this.replaceCells((cell) => (typeof cell === "number" && slotOf(cell) === slot ? BLANK : cell))
  }

  get userSlots(): number {
    return this.glyphs.reduce((mask, glyph, slot) => (glyph ? mask | (1 << slot) : mask), 0)
  }

  private surfaceBeside(rows: readonly CellRow[]): Surface {
    const { columns, rows: height, rom } = this.shape
    const drawn = new Set(drawnCells(rows).keys())
    const freeSlots = this.glyphs.filter((glyph) => !glyph).length - drawn.size
    return { columns, rows: height, rom, userSlots: this.userSlots, freeSlots, drawn }
  }

  /** A marquee that is written on stops at its start. */
  private withRuns(runs: readonly (Place & { cells: readonly Cell[] })[]): CellRow[] {
    const rows = [...this.ownRows()]
    for (const { row, column, cells } of runs) {
      rows[row] = {
        cells: rows[row].cells.slice(0, this.shape.columns).toSpliced(column, cells.length, ...cells),
      }
    }
    return rows
  }

  private replaceCells(replace: (cell: Cell) => Cell): void {
    this.rows = this.rows.map((row) => ({ ...row, cells: row.cells.map(replace) }))
  }

  private ownRows(): CellRow[] {
    return this.standalone ? this.blankRows() : this.rows
  }

  private blankRows(): CellRow[] {
    return mapCells(this.shape, () => BLANK).map((cells) => ({ cells }))
  }
}

/** One cell for each different bitmap, by its key, in reading order. */
export function drawnCells(rows: readonly CellRow[]): Map<string, DrawnCell> {
  const drawn = new Map<string, DrawnCell>()
  for (const { cells } of rows) {
    for (const cell of cells) if (typeof cell !== "number") drawn.set(bitmapKey(cell.bitmap), cell)
  }
  return drawn
}
