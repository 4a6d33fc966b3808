import * as ds from "@devicescript/core"
import type { Display } from "../display.js"
import { Mutex } from "../runtime/mutex.js"
import { quicken } from "../runtime/quicken.js"
import type { Screen } from "../screen/screen.js"

/** A program's calls may keep packets out for about this long. */
const BUSY_MS = 40
/** A sleep can be nearly 1 ms short, and an RP2040 needs some turns of its main loop for a packet. */
const PAUSE_MS = 4

/** It must not use `this`, which a closure in DeviceScript cannot. */
type Call<Result> = (screen: Screen) => Result | Promise<Result>

/** Runs a program's calls in their order, and keeps hosts served however hard the program drives the display. */
export class Calls {
  /** Calls queue here, so that they make one claim on the display's lock between them, and leave room for hosts. */
  private readonly queue = new Mutex()
  private busyMs = 0
  private endMs = 0

  constructor(private readonly display: Display) {
    quicken(this, ["draw"])
    quicken(this.queue, ["lock", "unlock"])
  }

  /** For a call that returns no promise. */
  pace(): void {
    if (++this.busyMs >= BUSY_MS) this.pause()
  }

  /** As `draw`, for a call that leaves the display with whoever has it. */
  async run<Result>(call: Call<Result>): Promise<Result> {
    return await this.draw(call, true)
  }

  /** Takes the display over from the configuration's screens. `call` holds its lock. */
  async draw<Result>(call: Call<Result>, leavesDisplay?: boolean): Promise<Result> {
    const { queue, display } = this
    const { screen } = display
    await queue.lock()
    await display.lock()
    const startMs = ds.millis()
    try {
      if (!leavesDisplay) {
        if (display.rotation.showing) screen.stageBlank()
        display.claim()
      }
      return await call(screen)
    } finally {
      await display.unlock()
      // A program that has slept since its last call has most likely let hosts in by itself.
      const hasSlept = startMs - this.endMs > 2 * PAUSE_MS
      this.endMs = ds.millis()
      // The extra millisecond counts calls that change nothing, and so take no time in the simulator.
      this.busyMs += hasSlept ? 1 : this.endMs - startMs + 1
      // Only a real sleep lets packets in, and only if no other fiber runs meanwhile: so the queue stays locked.
      if (this.busyMs >= BUSY_MS) this.pause()
      queue.unlock()
    }
  }

  private pause(): void {
    this.busyMs = 0
    // The runtime suspends a fiber with or without `await`. The first sleep brings its clock up to date.
    const { sleep } = ds as unknown as { sleep(delayMs: number): void }
    sleep(0)
    sleep(PAUSE_MS)
  }
}
