import { BLANK, cellIndex, type Geometry, LINE_BYTES, runLength } from "../../shared/geometry.js"
import { quicken } from "../runtime/quicken.js"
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
    if (split > from) patchMemory(controller, this.start + column, codes, from, split)
    if (split < to) patchMemory(controller, LINE_BYTES + Math.max(column - splitColumn, 0), codes, split, to)
  }
}

export function blanks(count: number): Buffer {
  const codes = Buffer.alloc(count)
  codes.fillAt(0, count, BLANK)
  return codes
}

const wanted = Buffer.alloc(LINE_BYTES + 2)
const held = Buffer.alloc(LINE_BYTES + 2)

function patchMemory(controller: Controller, index: number, codes: Buffer, from: number, to: number): void {
  const count = to - from
  wanted.blitAt(0, codes, from, count)
  held.blitAt(0, controller.ddram, index, count)
  controller.ddram.blitAt(index, codes, from, count)
  // A pair that is equal and then one that differs stop the two inner loops, which so need no test for the end.
  wanted.fillAt(count, 2, 0)
  held[count] = 0
  held[count + 1] = 1
  for (let at = 0; ;) {
    while (wanted[at] === held[at]) at += 1
    if (at > count) return
    const first = at
    while (wanted[at] !== held[at]) at += 1
    controller.sendDdram(index + first, index + at)
  }
}
