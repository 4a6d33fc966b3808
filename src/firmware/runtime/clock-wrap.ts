import * as ds from "@devicescript/core"

// The runtime keeps wake-up times in 32 bits. A sleep that spans their wrap, every 49.7 days, never ends.

const WRAP_MS = 4294967296
/** Long enough for every queued reply to get past the runtime's send budget. */
const APPROACH_MS = 500
const LEAP_MS = 2

/** The time until `crossClockWrap` must be called. */
export function msUntilClockWrap(): number {
  return msLeft() - APPROACH_MS
}

function msLeft(): number {
  const nowMs = ds.millis()
  return (Math.floor(nowMs / WRAP_MS) + 1) * WRAP_MS - nowMs
}

/** Keeps new packets out while other fibers finish, then passes the wrap awake. */
export async function crossClockWrap(spin: (durationUs: number) => void): Promise<void> {
  while (msLeft() > LEAP_MS && msLeft() <= APPROACH_MS) {
    spin(250)
    await ds.sleep(0)
  }
  spin((LEAP_MS + 2) * 1000)
  await ds.sleep(0)
  // The fiber behind setInterval is now asleep for good. It is woken when a timer moves to the head of its list.
  const timer = setInterval(() => {}, 1)
  updateInterval(timer, -APPROACH_MS * 100)
  clearInterval(timer)
}
