import { setImmediate } from "node:timers/promises"
import { VirtualClock } from "./virtual-clock.js"

/** So that a slow emulator does not hold up the event loop for long. */
const MAX_STEP_MS = 50
const REAL_TIME_TICK_MS = 10
/** A simulation that falls further behind than this drops the time, and does not race to catch up. */
const MAX_LAG_MS = 500

/** Moves a simulation's time: as fast as it can while someone waits on its clock, or in step with real time. */
export class Pump {
  readonly clock: VirtualClock
  private isRunning = false
  private ticker: NodeJS.Timeout | undefined
  /** Virtual time less real time, when the two are in step. */
  private leadMs = 0

  constructor(
    nowMs: () => number,
    /** May stop early, when there is something for the host. */
    private readonly advance: (timeNs: number) => Promise<void>,
  ) {
    this.clock = new VirtualClock(nowMs, () => this.wake())
  }

  startRealTime(): void {
    this.leadMs = this.clock.nowMs() - performance.now()
    this.ticker ??= setInterval(() => this.wake(), REAL_TIME_TICK_MS)
  }

  stopRealTime(): void {
    clearInterval(this.ticker)
    this.ticker = undefined
  }

  wake(): void {
    if (this.isRunning) return
    this.isRunning = true
    void this.run()
  }

  private async run(): Promise<void> {
    const { clock } = this
    // Before each step, so that the host handles what it has received while virtual time stands still.
    await setImmediate()
    this.leadMs = Math.min(this.leadMs, clock.nowMs() + MAX_LAG_MS - performance.now())
    const realTimeMs = performance.now() + this.leadMs
    while (this.ticker ? clock.nowMs() < realTimeMs : clock.isAwaited) {
      const limitMs = Math.min(
        clock.nextDueMs,
        clock.nowMs() + MAX_STEP_MS,
        this.ticker ? realTimeMs : Infinity,
      )
      await this.advance(Math.ceil(limitMs * 1e6) + 1)
      clock.fireDue()
      await setImmediate()
    }
    this.isRunning = false
  }
}
