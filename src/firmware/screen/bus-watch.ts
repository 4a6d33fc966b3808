import * as ds from "@devicescript/core"
import { type Bus, POWER_ON_MS } from "../bus/bus.js"
import type { Task } from "../runtime/scheduler.js"
import type { Repair } from "./repair.js"

const WATCH_MS = 1000

/** Rewrites a module that has been away, also while repair is off. It is for a bus that has `watch`. */
export class BusWatch implements Task {
  dueMs = ds.millis() + WATCH_MS

  constructor(
    private readonly bus: Bus,
    private readonly repair: Repair,
  ) {}

  async run(): Promise<void> {
    this.dueMs = ds.millis() + WATCH_MS
    if (!this.bus.watch()) return
    // The clock has stood still during the look, and a sleep can be nearly 1 ms short.
    await ds.sleep(0)
    await ds.sleep(POWER_ON_MS + 1)
    await this.repair.runWholeCycle()
  }
}
