import { BLANK, cellIndex, type Geometry, LINE_BYTES, runLength } from "../../shared/geometry.js"
import { quicken } from "../runtime/quicken.js"
import { patchCells } from "./changes.js"
import type { Controller } from "./controller.js"

/** One row of the screen, and where its cells lie in a controller's memory. */
export class Row {
  readonly columns: number
  private readonly start: number
  /** Cells from here on are the controller's second line. Only a split row has any. */
  private readonly splitColumn: number

  constructor(
    readonly controller: Controller,
    geometry: Geometry,
    row: number,
  ) {
    this.columns = geometry.columns
    this.start = cellIndex(geometry, row, 0)
    this.splitColumn = runLength(geometry)
    quicken(this, ["patch"])
  }

  /** Writes codes[from] up to codes[to - 1], which must fit the row. It sends only those that differ. */
  patch(column: number, codes: Buffer, from: number, to: number): void {
    const { controller, splitColumn } = this
    const split = Math.max(from, Math.min(to, from + splitColumn - column))
    if (split > from) patchCells(controller, this.start + column, codes, from, split)
    if (split < to) patchCells(controller, LINE_BYTES + Math.max(column - splitColumn, 0), codes, split, to)
  }
}

export function blanks(count: number): Buffer {
  const codes = Buffer.alloc(count)
  codes.fillAt(0, count, BLANK)
  return codes
}
