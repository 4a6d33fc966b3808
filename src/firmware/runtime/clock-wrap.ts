import * as ds from "@devicescript/core"
import type { Task } from "./scheduler.js"

const WRAP_MS = 4294967296
/** Long enough for every queued reply to get past the runtime's send budget. */
const APPROACH_MS = 500
const LEAP_MS = 2

/** Fibers that wait in `ds.suspend` with a time limit, and are to be resumed after the wrap. */
export const wakeAfterWrap: ds.Fiber[] = []

/**
 * The runtime keeps wake-up times in 32 bits, so a sleep that spans their wrap, every 49.7 days, never ends.
 * This keeps new packets out while other fibers finish, and then passes the wrap awake.
 */
export class ClockWrap implements Task {
  dueMs = nextWrapMs() - APPROACH_MS

  /** `spin` passes time without sleeping. */
  constructor(private readonly spin: (durationUs: number) => void) {}

  async run(): Promise<void> {
    const { spin } = this
    const wrapMs = nextWrapMs()
    while (ds.millis() < wrapMs - LEAP_MS) {
      spin(250)
      await ds.sleep(0)
    }
    // Lets every fiber that is due run now. After the wrap it would run first, and this one would never wake.
    await ds.sleep(0)
    spin((LEAP_MS + 2) * 1000)
    await ds.sleep(0)
    for (const fiber of wakeAfterWrap) if (fiber.suspended) fiber.resume(undefined)
    // The fiber behind setInterval is now asleep for good. It is woken when a timer moves to the head of its list.
    const timer = setInterval(() => {}, 1)
    updateInterval(timer, -APPROACH_MS * 100)
    clearInterval(timer)
    this.dueMs = wrapMs + WRAP_MS - APPROACH_MS
  }
}

function nextWrapMs(): number {
  return (Math.floor(ds.millis() / WRAP_MS) + 1) * WRAP_MS
}
