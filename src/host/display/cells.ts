import { cellIndex, controllerOf, type Geometry } from "../../shared/geometry.js"
import { bitmapKey, type Cell, type CellRow, type DrawnCell, type Place } from "../text/index.js"
import { bitmapsOf, type BoardState, mapCells, slotOf, SLOTS } from "./board-state.js"

/** By slot. A 40x4 has each in both controllers. */
export type UserGlyphs = readonly (readonly number[] | undefined)[]

/** Drawn cells by the keys of their bitmaps. */
type Drawings = Map<string, DrawnCell>

const QUESTION_MARK = 0x3f

/** One cell for each different bitmap, in reading order. */
export function drawnCells(rows: readonly CellRow[]): Drawings {
  const drawn: Drawings = new Map()
  for (const { cells } of rows) {
    for (const cell of cells) if (typeof cell !== "number") drawn.set(bitmapKey(cell.bitmap), cell)
  }
  return drawn
}

/** The drawings that are left over when the most used have taken the slots. */
export function leastUsed(rows: readonly CellRow[], slots: number): Drawings {
  const keys = rows.flatMap(({ cells }) => cells.map(keyOf))
  const uses = (key: string): number => keys.filter((other) => other === key).length
  return new Map([...drawnCells(rows)].sort(([a], [b]) => uses(b) - uses(a)).slice(slots))
}

export function looksAlike(a: Cell, b: Cell | undefined): boolean {
  return b !== undefined && keyOf(a) === keyOf(b)
}

export function glyphsOf({ controllers, active }: BoardState): UserGlyphs {
  return SLOTS.map((slot) => {
    const holder = [controllers[active], ...controllers].find(({ userSlots }) => userSlots & (1 << slot))
    return holder && bitmapsOf(holder.cgram)[slot]
  })
}

/** A board's rows as cells. Drawings that are `known` keep their letter and its stand-in. */
export function rowsOf(
  state: BoardState,
  geometry: Geometry,
  glyphs: UserGlyphs,
  known: Drawings,
): CellRow[] {
  return state.rows.map(({ codes, stepMs }, row) => {
    const bitmaps = bitmapsOf(state.controllers[controllerOf(geometry, row)].cgram)
    const cellOf = (code: number): Cell => {
      const slot = slotOf(code)
      if (slot === undefined) return code
      const key = bitmapKey(bitmaps[slot])
      if (key === bitmapKey(glyphs[slot] ?? [])) return code
      return known.get(key) ?? { bitmap: bitmaps[slot], fallback: QUESTION_MARK }
    }
    return { cells: codes.map(cellOf), stepMs }
  })
}

/** Undefined while the address counter is on no cell. */
export function cursorOf({ controllers, active }: BoardState, geometry: Geometry): Place | undefined {
  const isAt = ({ row, column }: Place): boolean =>
    controllerOf(geometry, row) === active && cellIndex(geometry, row, column) === controllers[active].pointer
  return mapCells(geometry, (row, column) => ({ row, column }))
    .flat()
    .find(isAt)
}

function keyOf(cell: Cell): string | number {
  return typeof cell === "number" ? cell : bitmapKey(cell.bitmap)
}
