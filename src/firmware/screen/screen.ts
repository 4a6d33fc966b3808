import * as ds from "@devicescript/core"
import {
  BLANK,
  cellIndex,
  DDRAM_BYTES,
  type Geometry,
  GLYPH_ROWS,
  GLYPH_SLOTS,
  LINE_BYTES,
  runLength,
} from "../../shared/geometry.js"
import type { Controller } from "./controller.js"

/** Rows, columns and glyphs on top of the controller. It sends only what differs from the controller's copy. */
export class Screen {
  /** A bit for each slot whose glyph is the user's own, and so is not free for drawn letters. */
  userSlots = 0
  private readonly rowStarts: number[] = []
  private readonly runLength: number

  constructor(
    readonly controller: Controller,
    readonly geometry: Geometry,
  ) {
    for (let row = 0; row < geometry.rows; row++) this.rowStarts.push(cellIndex(geometry, row, 0))
    this.runLength = runLength(geometry)
  }

  /** codes[from] up to codes[to - 1], which must fit the row. */
  patch(row: number, column: number, codes: Buffer, from: number, to: number): void {
    const { runLength } = this
    // The right half of a split row is the controller's second line.
    const split = Math.max(from, Math.min(to, from + runLength - column))
    if (split > from) this.patchMemory(this.rowStarts[row] + column, codes, from, split)
    if (split < to) this.patchMemory(LINE_BYTES + Math.max(column - runLength, 0), codes, split, to)
  }

  blankRow(row: number): void {
    const blanks = Buffer.alloc(this.geometry.columns)
    blanks.fillAt(0, blanks.length, BLANK)
    this.patch(row, 0, blanks, 0, blanks.length)
  }

  holdsGlyph(slot: number, rows: Buffer, from: number): boolean {
    const { cgram } = this.controller
    for (let row = 0; row < GLYPH_ROWS; row++) {
      if (cgram[slot * GLYPH_ROWS + row] !== rows[from + row]) return false
    }
    return true
  }

  showsSlot(slot: number): boolean {
    const { ddram } = this.controller
    return ddram.indexOf(slot) >= 0 || ddram.indexOf(slot + GLYPH_SLOTS) >= 0
  }

  /** Blanks the cells that show a slot, so that its next picture does not appear under them. */
  async vacate(slot: number): Promise<void> {
    const { controller } = this
    const { ddram } = controller
    for (const code of [slot, slot + GLYPH_SLOTS]) {
      for (let from = ddram.indexOf(code); from >= 0; from = ddram.indexOf(code)) {
        let to = from
        while (to < DDRAM_BYTES && to - from < LINE_BYTES && ddram[to] === code) ddram[to++] = BLANK
        controller.sendDdram(from, to)
        await ds.sleep(0)
      }
    }
  }

  setGlyph(slot: number, rows: Buffer, from: number): void {
    const address = slot * GLYPH_ROWS
    this.controller.cgram.blitAt(address, rows, from, GLYPH_ROWS)
    this.controller.sendCgram(address, address + GLYPH_ROWS)
  }

  /** Undoes the raw instructions that move cells away from their rows and columns. */
  async straighten(): Promise<void> {
    const { controller } = this
    if (controller.shiftLeft || controller.owedShift) {
      controller.shiftLeft = 0
      controller.sendHome()
      await ds.sleep(0)
    }
    if (controller.functionSet !== controller.plainFunctionSet) {
      controller.instruct(controller.plainFunctionSet)
      await ds.sleep(0)
    }
  }

  private patchMemory(index: number, codes: Buffer, at: number, end: number): void {
    const { controller } = this
    const { ddram } = controller
    const offset = index - at
    while (at < end) {
      const from = at
      while (at < end && codes[at] !== ddram[at + offset]) at += 1
      if (at > from) {
        ddram.blitAt(from + offset, codes, from, at - from)
        controller.sendDdram(from + offset, at + offset)
      }
      at += 1
    }
  }
}
