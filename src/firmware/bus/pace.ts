import * as ds from "@devicescript/core"
import { type Clock, idle } from "./nibble-clock.js"
import { type BusPins, LOW } from "./pins.js"

export interface Pace {
  /** One turn of the idle loop takes at least this long. */
  turnUs: number
  padTurns: number
  /** About how long a byte takes, with its padding. */
  byteUs: number
}

/** A batch stays well under the 128K steps that a fiber may take between sleeps. */
const BATCH_BYTES = 130
const BATCH_TURNS = 750
/** Long enough for the clock's whole milliseconds to matter little. */
const TRIAL_MS = 50
const TRIALS = 3
/** Allows for interrupts that made every trial look slower than the chip can be. */
const SAFETY = 0.9

/** There is no microsecond clock, so the firmware times its own loops, with E held low. */
export async function measurePace(pins: BusPins, clock: Clock, gapUs: number): Promise<Pace> {
  const bytes = Buffer.alloc(BATCH_BYTES)
  const byteUs = await shortestUs(BATCH_BYTES, () => clock(bytes, 0, BATCH_BYTES, LOW, 0))
  const turnUs = await shortestUs(BATCH_TURNS, () => idle(pins.e.setMode, BATCH_TURNS))
  // Between a byte's last fall of E and the next rise lie 5 of its 12 pin writes, or 9 of 10, and all its logic.
  const ownGapUs = byteUs * (pins.data.length === 4 ? 5 / 12 : 9 / 10)
  const padTurns = Math.max(0, Math.ceil((gapUs - ownGapUs) / turnUs))
  return { turnUs, padTurns, byteUs: (byteUs + padTurns * turnUs) / SAFETY }
}

async function shortestUs(batchSize: number, batch: () => void): Promise<number> {
  let shortest = Infinity
  for (let trial = 0; trial < TRIALS; trial++) {
    // A real sleep, so that the runtime can serve USB between trials.
    await ds.sleep(1)
    const startMs = ds.millis()
    let count = 0
    while (ds.millis() - startMs < TRIAL_MS) {
      batch()
      count += batchSize
      // The clock stands still while a fiber runs.
      await ds.sleep(0)
    }
    // A reading can be nearly 1 ms too long.
    shortest = Math.min(shortest, (1000 * (ds.millis() - startMs - 1)) / count)
  }
  return SAFETY * shortest
}
