export type Cancel = () => void

/** Time as the link sees it. A simulated board supplies its own, so that timeouts cost no real time. */
export interface Clock {
  nowMs(): number
  /** A background timer does not make a simulation's time pass. */
  after(delayMs: number, callback: () => void, background?: boolean): Cancel
}

export const systemClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, callback) {
    const timer = setTimeout(callback, delayMs)
    return () => clearTimeout(timer)
  },
}

export function sleep(clock: Clock, delayMs: number): Promise<void> {
  return new Promise((resolve) => clock.after(delayMs, resolve))
}
