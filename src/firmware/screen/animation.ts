import * as ds from "@devicescript/core"
import { quicken } from "../runtime/quicken.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import { usesSlot } from "./changes.js"
import type { Controller } from "./controller.js"
import { placeAfterChange } from "./marquee-place.js"
import type { Row } from "./row.js"
import type { Values } from "./values.js"

/** Cells that show a value. In a marquee, the column counts along the loop. */
interface Field {
  column: number
  width: number
  value: number
}

/** What changes by itself in one row: a marquee, and fields. */
export class RowAnimation implements Task {
  dueMs = NEVER
  /** A marquee's whole loop, at least as long as the row. */
  loop: Buffer = undefined
  fields: Field[] = undefined
  stepMs = 0
  private offset = 0

  constructor(
    readonly row: Row,
    private readonly values: Values,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
    quicken(this, ["stop"])
  }

  /** The same text again, also with other numbers in it, goes on from where it is. */
  startMarquee(loop: Buffer, stepMs: number): void {
    const place = this.loop && stepMs === this.stepMs ? placeAfterChange(this.loop, loop, this.offset) : -1
    this.loop = loop
    this.fields = undefined
    this.stepMs = stepMs
    this.offset = Math.max(place, 0)
    if (place < 0) this.scheduler.schedule(this, stepMs)
    this.drawMarquee()
  }

  /** One that lies past the end of the row, or of its loop, is passed over. */
  addField(column: number, width: number, value: number): void {
    if (column + width > (this.loop ? this.loop.length : this.row.columns)) return
    const others = (this.fields || []).filter(
      (field) => field.column >= column + width || field.column + field.width <= column,
    )
    others.push({ column, width, value })
    this.fields = others
    this.drawValue(value)
  }

  drawValue(value: number): void {
    const { fields, loop } = this
    if (!fields) return
    for (const field of fields) {
      if (field.value !== value) continue
      const { column, width } = field
      const codes = this.values.cells(value, width)
      if (!loop) this.row.patch(column, codes, 0, width)
      else loop.blitAt(column, codes, 0, width)
    }
    if (loop) this.drawMarquee()
  }

  scrollsSlot(controller: Controller, slot: number): boolean {
    return !!this.loop && this.row.controller === controller && usesSlot(this.loop, slot)
  }

  stop(): void {
    this.loop = this.fields = undefined
    this.dueMs = NEVER
  }

  run(lateMs: number): void {
    this.offset = (this.offset + 1) % this.loop.length
    this.drawMarquee()
    this.dueMs = ds.millis() + this.stepMs - Math.min(lateMs, this.stepMs >> 1)
  }

  private drawMarquee(): void {
    const { row, loop, offset } = this
    const { columns } = row
    const beforeSeam = Math.min(columns, loop.length - offset)
    row.patch(0, loop, offset, offset + beforeSeam)
    if (beforeSeam < columns) row.patch(beforeSeam, loop, 0, columns - beforeSeam)
  }
}
