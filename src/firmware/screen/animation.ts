import * as ds from "@devicescript/core"
import { UPTIME_CELLS } from "../../shared/protocol.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import type { Row } from "./row.js"

/** What moves by itself in one row: a marquee or the uptime. */
export class RowAnimation implements Task {
  dueMs = NEVER
  /** A marquee's whole loop, at least as long as the row. */
  loop: Buffer
  stepMs = 0
  private offset = 0
  private uptimeColumn = 0

  constructor(
    private readonly row: Row,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
  }

  /** The same marquee again goes on from where it is. */
  startMarquee(loop: Buffer, stepMs: number): void {
    if (!this.loop || stepMs !== this.stepMs || loop.toString("hex") !== this.loop.toString("hex")) {
      this.loop = loop
      this.stepMs = stepMs
      this.offset = 0
      this.scheduler.schedule(this, stepMs)
    }
    this.drawMarquee()
  }

  startUptime(column: number): void {
    this.loop = undefined
    this.uptimeColumn = column
    this.scheduler.schedule(this, this.drawUptime())
  }

  stop(): void {
    this.loop = undefined
    this.dueMs = NEVER
  }

  run(lateMs: number): void {
    if (this.loop) {
      this.offset = (this.offset + 1) % this.loop.length
      this.drawMarquee()
      this.dueMs = ds.millis() + this.stepMs - Math.min(lateMs, this.stepMs >> 1)
    } else this.dueMs = ds.millis() + this.drawUptime()
  }

  private drawMarquee(): void {
    const { row, loop, offset } = this
    const { columns } = row
    const beforeSeam = Math.min(columns, loop.length - offset)
    row.patch(0, loop, offset, offset + beforeSeam)
    if (beforeSeam < columns) row.patch(beforeSeam, loop, 0, columns - beforeSeam)
  }

  /** Returns the time to the next second. */
  private drawUptime(): number {
    const seconds = Math.floor(ds.millis() / 1000)
    this.row.patch(this.uptimeColumn, Buffer.from(uptimeText(seconds)), 0, UPTIME_CELLS)
    return (seconds + 1) * 1000 - ds.millis()
  }
}

function uptimeText(seconds: number): string {
  const minutes = Math.floor(seconds / 60)
  const hours = Math.floor(minutes / 60)
  const days = Math.floor(hours / 24)
  if (days === 0) return `${twoDigits(hours)}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}`
  return (days < 1000 ? `  ${days}d ${twoDigits(hours % 24)}h` : `   ${days}d`).slice(-UPTIME_CELLS)
}

function twoDigits(value: number): string {
  return `0${value}`.slice(-2)
}
