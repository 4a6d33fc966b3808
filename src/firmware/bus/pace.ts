import * as ds from "@devicescript/core"
import { QUICKEST_BYTE } from "../../shared/nibble-tree.js"
import { type Clock, idle, type SetMode } from "./clocks.js"
import { type BusPins, LOW } from "./pins.js"

export interface Pace {
  /** One turn of the idle loop takes at least this long. */
  turnUs: number
  padTurns: number
  /** About how long a byte of text takes, with its padding. */
  byteUs: number
}

/** The longest run that a clock must take. A batch stays well under the 128K steps allowed between two sleeps. */
export const BATCH_BYTES = 250
const BATCH_TURNS = 750
const WRITES_PER_TURN = 12
/** Long enough for the clock's whole milliseconds to matter little. */
const TRIAL_MS = 50
const TRIALS = 3
/** A reading can be nearly 1 ms out, either way. */
const TICK_ERROR = 1 / TRIAL_MS
/** Allows for interrupts that made every trial look slower than the chip can be. */
const SAFETY = 0.9

/** There is no microsecond clock, so the firmware times its own loops, with E held low. */
export async function measurePace(pins: BusPins, clock: Clock, gapUs: number): Promise<Pace> {
  const e = pins.e.setMode
  const isFourBit = pins.data.length === 4
  const bytes = Buffer.alloc(BATCH_BYTES)
  bytes.fillAt(0, BATCH_BYTES, QUICKEST_BYTE)
  const quickestUs = await shortestUs(BATCH_BYTES, () => clock(bytes, 0, BATCH_BYTES, LOW, 0))
  const writeUs = await shortestUs(100 * WRITES_PER_TURN, () => writeOften(e, 100))
  const turnUs = SAFETY * (1 - TICK_ERROR) * (await shortestUs(BATCH_TURNS, () => idle(e, BATCH_TURNS)))

  // All of the quickest byte lies between E's last fall and its next rise, but for its other writes of E.
  const strobeUs = (isFourBit ? 3 : 1) * writeUs * (1 + TICK_ERROR)
  const ownGapUs = SAFETY * (quickestUs * (1 - TICK_ERROR) - strobeUs)
  const padTurns = Math.max(0, Math.ceil((gapUs - ownGapUs) / turnUs))
  // On a 4-bit bus, an ordinary letter changes more lines than the quickest byte, and lies deeper in the tree.
  return {
    turnUs,
    padTurns,
    byteUs: quickestUs + (isFourBit ? 6 * writeUs : 0) + (padTurns * turnUs) / SAFETY,
  }
}

/** With little else in the loop, so that its time is not far above that of the writes. */
// prettier-ignore
function writeOften(e: SetMode, turns: number): void {
  for (let turn = turns; turn; turn--) {
    e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW); e(LOW)
  }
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
    shortest = Math.min(shortest, (1000 * (ds.millis() - startMs)) / count)
  }
  return shortest
}
