import * as ds from "@devicescript/core"
import { BLANK, controllerOf, DDRAM_BYTES, type Geometry, usesTwoLines } from "../../shared/geometry.js"
import { Instruction } from "../../shared/instructions.js"
import type { Bus } from "../bus/bus.js"
import { quicken } from "../runtime/quicken.js"
import type { Scheduler } from "../runtime/scheduler.js"
import { RowAnimation } from "./animation.js"
import { flush, holdsGlyph, stage, swapGlyph } from "./changes.js"
import { Controller, CURSOR_FLAGS } from "./controller.js"
import { Row } from "./row.js"
import type { Values } from "./values.js"

/** Rows, their animations, glyphs and the cursor, on top of a controller for each bus. */
export class Screen {
  readonly controllers: Controller[] = []
  /** The one that a script's operations go to. */
  selected: Controller
  /** The one that shows the cursor. */
  withCursor: Controller
  readonly rows: Row[] = []
  readonly animations: RowAnimation[] = []
  /** Counts the writes that the host did not make, so that it can tell when its copy is out of date. */
  changes = 0

  constructor(
    readonly geometry: Geometry,
    buses: Bus[],
    readonly values: Values,
    scheduler: Scheduler,
  ) {
    for (const bus of buses) this.controllers.push(new Controller(bus, usesTwoLines(geometry)))
    this.selected = this.withCursor = this.controllers[0]
    for (let row = 0; row < geometry.rows; row++) {
      this.rows.push(new Row(this.controllers[controllerOf(geometry, row)], geometry, row))
      this.animations.push(new RowAnimation(this.rows[row], values, scheduler))
    }
    quicken(this, ["straighten"])
  }

  /** Gives a slot to another picture. It blanks the cells, and stops the marquees, that show the old one. */
  replaceGlyph(controller: Controller, slot: number, rows: Buffer, from: number): void {
    if (holdsGlyph(controller, slot, rows, from)) return
    for (const animation of this.animations) if (animation.scrollsSlot(controller, slot)) animation.stop()
    swapGlyph(controller, slot, rows, from)
  }

  /** Starts a whole new screen from blanks, which are shown only where nothing else is drawn before the unlock. */
  stageBlank(): void {
    for (const controller of this.controllers) {
      stage(controller)
      controller.ddram.fillAt(0, DDRAM_BYTES, BLANK)
    }
  }

  moveCursor(controller: Controller, index: number): void {
    controller.moveCursor(index)
    if (controller === this.withCursor) return
    const { control } = this.withCursor
    this.withCursor = controller
    this.setControl(control)
  }

  setControl(flags: number): void {
    const control = Instruction.DisplayControl | flags
    // The others first, so that two cursors never show.
    for (const controller of this.controllers)
      if (controller !== this.withCursor) setControlOf(controller, control & ~CURSOR_FLAGS)
    setControlOf(this.withCursor, control)
  }

  async instruct(controller: Controller, instruction: number): Promise<void> {
    await flush(controller)
    if (instruction === Instruction.Clear)
      for (const animation of this.animations) if (animation.row.controller === controller) animation.stop()
    controller.instruct(instruction)
  }

  stopAnimations(): void {
    for (const animation of this.animations) animation.stop()
  }

  /** Undoes the raw instructions that move cells away from their rows and columns. */
  async straighten(): Promise<void> {
    for (const controller of this.controllers) {
      if (controller.shiftLeft) {
        controller.shiftLeft = 0
        await controller.sendShift()
      }
      if (controller.functionSet !== controller.plainFunctionSet) {
        controller.instruct(controller.plainFunctionSet)
        await ds.sleep(0)
      }
    }
  }
}

function setControlOf(controller: Controller, control: number): void {
  if (control !== controller.control) controller.instruct(control)
}
