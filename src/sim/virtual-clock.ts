import type { Cancel, Clock } from "../host/link/clock.js"

interface Timer {
  dueMs: number
  callback: () => void
  background: boolean
}

/** Timers in a simulation's own time. Its owner moves the time, and fires them. */
export class VirtualClock implements Clock {
  private readonly timers: Timer[] = []

  constructor(
    readonly nowMs: () => number,
    private readonly onWanted: () => void,
  ) {}

  /** Someone is waiting for time to pass. */
  get isAwaited(): boolean {
    return this.timers.some(({ background }) => !background)
  }

  get nextDueMs(): number {
    return this.timers[0]?.dueMs ?? Infinity
  }

  after(delayMs: number, callback: () => void, background = false): Cancel {
    const timer = { dueMs: this.nowMs() + delayMs, callback, background }
    this.timers.splice(this.timers.findLastIndex(({ dueMs }) => dueMs <= timer.dueMs) + 1, 0, timer)
    if (!background) this.onWanted()
    return () => this.remove(timer)
  }

  /** Fires one timer only, so that the promises it resolves run before the next timer. */
  fireDue(): void {
    const timer = this.timers.at(0)
    // Half a nanosecond, for the rounding between the two units.
    if (!timer || timer.dueMs > this.nowMs() + 5e-7) return
    this.remove(timer)
    timer.callback()
  }

  private remove(timer: Timer): void {
    const place = this.timers.indexOf(timer)
    if (place >= 0) this.timers.splice(place, 1)
  }
}
