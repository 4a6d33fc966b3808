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

/** Both runs stay under the 128K steps that a fiber may take between sleeps. */
const TRIAL_BYTES = 400
const TRIAL_TURNS = 2400
const TRIALS = 3
/** Allows for interrupts that made every trial look slower than the chip can be. */
const SAFETY = 0.9

/** There is no microsecond clock, so the firmware times its own loops, with E held low. */
export async function measurePace(pins: BusPins, clock: Clock, gapUs: number): Promise<Pace> {
  const bytes = Buffer.alloc(TRIAL_BYTES)
  const byteUs = await shortestUs(TRIAL_BYTES, () => clock(bytes, 0, TRIAL_BYTES, LOW, 0))
  const turnUs = await shortestUs(TRIAL_TURNS, () => idle(pins.e.setMode, TRIAL_TURNS))
  // Between a byte's last fall of E and the next rise lie 5 of its 12 pin writes, or 9 of 10, and all its logic.
  const ownGapUs = byteUs * (pins.data.length === 4 ? 5 / 12 : 9 / 10)
  const padTurns = Math.max(0, Math.ceil((gapUs - ownGapUs) / turnUs))
  return { turnUs, padTurns, byteUs: (byteUs + padTurns * turnUs) / SAFETY }
}

async function shortestUs(count: number, trial: () => void): Promise<number> {
  let shortestMs = Infinity
  for (let done = 0; done < TRIALS; done++) {
    // A real sleep, so that the runtime can serve USB between trials.
    await ds.sleep(1)
    const startMs = ds.millis()
    trial()
    // The clock stands still while a fiber runs.
    await ds.sleep(0)
    shortestMs = Math.min(shortestMs, ds.millis() - startMs)
  }
  // It ticks in whole milliseconds, so a reading can be nearly one too long.
  return (SAFETY * 1000 * Math.max(shortestMs - 1, 0.5)) / count
}
