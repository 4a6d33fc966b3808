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
    quicken(this, ["patch", "fill"])
  }

  /** Writes codes[from] up to codes[to - 1], which must fit the row. It sends only those that differ. */
  patch(column: number, codes: Buffer, from: number, to: number): void {
    const { controller, splitColumn } = this
    const split = Math.max(from, Math.min(to, from + splitColumn - column))
    if (split > from) patchCells(controller, this.start + column, codes, from, split)
    if (split < to) patchCells(controller, LINE_BYTES + Math.max(column - splitColumn, 0), codes, split, to)
  }

  /** All of the row, from codes[from] on. Where the first cell and every eighth differ, sending all is quicker than comparing all. */
  fill(codes: Buffer, from: number): void {
    const { controller, columns, start } = this
    const { ddram } = controller
    let at = columns - 1
    while (at > 0 && codes[from + at] !== ddram[start + at]) at -= 8
    if (at > 0 || codes[from] === ddram[start] || controller.shown || this.splitColumn < columns)
      return this.patch(0, codes, from, from + columns)
    ddram.blitAt(start, codes, from, columns)
    controller.sendDdram(ddram, start, start + columns)
  }
}

export function blanks(count: number): Buffer {
  const codes = Buffer.alloc(count)
  codes.fillAt(0, count, BLANK)
  return codes
}
