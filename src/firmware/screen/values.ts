import * as ds from "@devicescript/core"
import { fitValue } from "../../shared/fit-value.js"
import { UPTIME_CELLS } from "../../shared/protocol.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"

/** The index of the one value that the board sets by itself. */
export const UPTIME = -1
const UNSET = hex``

/** The readings that fields show, by index. They are kept in memory only. */
export class Values implements Task {
  dueMs = NEVER
  private readonly codes: Buffer[] = []
  private readonly endsMs: number[] = []
  private nextSecondMs = NEVER

  /** `changed` redraws the fields of a value. */
  constructor(
    readonly names: string[],
    private readonly changed: (index: number) => Promise<void>,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
  }

  /** For this long, or with 0 for good. No codes unset it. The caller holds the lock. */
  async set(index: number, codes: Buffer, durationMs: number): Promise<void> {
    this.codes[index] = codes
    this.endsMs[index] = durationMs > 0 ? ds.millis() + durationMs : NEVER
    this.wakeBy(this.endsMs[index])
    await this.changed(index)
  }

  cells(index: number, width: number): Buffer {
    if (index !== UPTIME) return Buffer.from(fitValue(this.codes[index] || UNSET, width))
    // The uptime ticks only for as long as a field asks for it.
    const seconds = Math.floor(ds.millis() / 1000)
    this.wakeBy((this.nextSecondMs = (seconds + 1) * 1000))
    return Buffer.from(uptimeText(seconds))
  }

  async run(): Promise<void> {
    const { endsMs } = this
    for (let index = 0; index < endsMs.length; index++) {
      if (endsMs[index] === undefined) continue
      if (endsMs[index] <= ds.millis()) await this.set(index, UNSET, 0)
      else this.wakeBy(endsMs[index])
    }
    if (this.nextSecondMs > ds.millis()) return this.wakeBy(this.nextSecondMs)
    this.nextSecondMs = NEVER
    await this.changed(UPTIME)
  }

  private wakeBy(timeMs: number): void {
    if (timeMs < this.dueMs) this.scheduler.schedule(this, timeMs - ds.millis())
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
