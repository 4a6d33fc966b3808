import * as ds from "@devicescript/core"
import { BLANK, DDRAM_BYTES, type Geometry, GLYPH_ROWS, GLYPH_SLOTS } from "../../shared/geometry.js"
import { Instruction } from "../../shared/instructions.js"
import type { Scheduler } from "../runtime/scheduler.js"
import { RowAnimation } from "./animation.js"
import type { Controller } from "./controller.js"
import { Row } from "./row.js"

/** Rows, their animations and glyphs, on top of the controller. */
export class Screen {
  readonly rows: Row[] = []
  readonly animations: RowAnimation[] = []

  constructor(
    readonly controller: Controller,
    readonly geometry: Geometry,
    scheduler: Scheduler,
  ) {
    for (let row = 0; row < geometry.rows; row++) {
      this.rows.push(new Row(controller, geometry, row))
      this.animations.push(new RowAnimation(this.rows[row], scheduler))
    }
  }

  holdsGlyph(slot: number, rows: Buffer, from: number): boolean {
    const { cgram } = this.controller
    for (let row = 0; row < GLYPH_ROWS; row++) {
      if (cgram[slot * GLYPH_ROWS + row] !== rows[from + row]) return false
    }
    return true
  }

  showsSlot(slot: number): boolean {
    return usesSlot(this.controller.ddram, slot)
  }

  /** Gives a slot to another picture. First it blanks the cells, and stops the marquees, that show the old one. */
  async replaceGlyph(slot: number, rows: Buffer, from: number): Promise<void> {
    if (this.holdsGlyph(slot, rows, from)) return
    for (const animation of this.animations)
      if (animation.loop && usesSlot(animation.loop, slot)) animation.stop()
    const { controller } = this
    const { ddram } = controller
    for (const code of [slot, slot + GLYPH_SLOTS]) {
      for (let first = ddram.indexOf(code); first >= 0; first = ddram.indexOf(code)) {
        let end = first
        while (end < DDRAM_BYTES && ddram[end] === code) ddram[end++] = BLANK
        controller.sendDdram(first, end)
        await ds.sleep(0)
      }
    }
    this.setGlyph(slot, rows, from)
  }

  /** Redraws a slot under the cells that show it. */
  setGlyph(slot: number, rows: Buffer, from: number): void {
    const address = slot * GLYPH_ROWS
    this.controller.cgram.blitAt(address, rows, from, GLYPH_ROWS)
    this.controller.sendCgram(address, address + GLYPH_ROWS)
  }

  setControl(flags: number): void {
    const control = Instruction.DisplayControl | flags
    if (control !== this.controller.control) this.controller.instruct(control)
  }

  instruct(instruction: number): void {
    if (instruction === Instruction.Clear) this.stopAnimations()
    this.controller.instruct(instruction)
  }

  stopAnimations(): void {
    for (const animation of this.animations) animation.stop()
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
}

/** Codes 8 to 15 show the same glyphs as 0 to 7. */
function usesSlot(codes: Buffer, slot: number): boolean {
  return codes.indexOf(slot) >= 0 || codes.indexOf(slot + GLYPH_SLOTS) >= 0
}
