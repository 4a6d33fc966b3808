import * as ds from "@devicescript/core"
import { isRp2040 } from "../../runtime/chip.js"
import { LOW, type SetMode } from "./pins.js"

// There is no microsecond clock, and the millisecond clock stands still while a fiber runs. So every wait is
// counted in turns of one loop, which is timed at start-up.

const TRIALS = 3
const TRIAL_US = 6000
const FIRST_TRIAL_TURNS = 30
/** 128K steps are allowed between two sleeps. */
const MAX_TRIAL_TURNS = 1000

const ZERO = Buffer.alloc(1)
const MODES = [LOW]

/**
 * A turn is the least work that a clock does between two bytes: two lookups and five pin writes, with the loop's own
 * steps in place of a call. It allocates nothing, so its time does not depend on the state of the heap.
 */
export function idle(e: SetMode, turns: number): void {
  for (; turns; turns -= 1) {
    e(MODES[ZERO[0]])
    e(LOW)
    e(LOW)
    e(LOW)
    e(LOW)
  }
}

/** A time that neither a turn of `idle` nor a clock's gap can fall below. The module sees none of this. */
export async function measureTurnUs(e: SetMode): Promise<number> {
  let turns = FIRST_TRIAL_TURNS
  let pollsPerMs = 1
  let shortestUs = Infinity
  for (let trial = 0; trial <= TRIALS; trial++) {
    // A trial runs from one tick of the clock to a later one. Polls fill the rest of its last millisecond, and are
    // then taken off. Nothing here calls a function of ours but `idle`, since a call's time varies with the heap.
    let startMs = 0
    let polls = 0
    for (let tick = 0; tick < 3; tick++) {
      if (tick === 2) {
        startMs = ds.millis()
        idle(e, turns)
        await ds.sleep(0)
      }
      const nowMs = ds.millis()
      for (polls = 0; ds.millis() === nowMs; polls++) {
        // In the simulator's VM, only pin writes take time.
        e(LOW)
        await ds.sleep(0)
      }
      if (polls > pollsPerMs) pollsPerMs = polls
    }
    const turnUs = (1000 * (ds.millis() - startMs - (polls + 1) / pollsPerMs)) / turns
    // The first trial only finds the length for the others.
    if (trial) shortestUs = Math.min(shortestUs, turnUs)
    else turns = Math.ceil(TRIAL_US / Math.max(turnUs, TRIAL_US / MAX_TRIAL_TURNS))
  }
  // The quickest call takes less time than the loop's own steps, and interrupts make a trial look slow. On an ESP32,
  // whole other tasks can.
  return shortestUs * (isRp2040() ? 0.86 : 0.75)
}
