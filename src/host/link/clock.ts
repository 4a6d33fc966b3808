export type Cancel = () => void

/** Time as the link sees it. A simulated board supplies its own, so that timeouts cost no real time. */
export interface Clock {
  nowMs(): number
  /** A background timer keeps neither the process nor a simulation running. */
  after(delayMs: number, callback: () => void, background?: boolean): Cancel
}

export const systemClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, callback, background) {
    const timer = setTimeout(callback, delayMs)
    if (background) timer.unref()
    return () => clearTimeout(timer)
  },
}

export function sleep(clock: Clock, delayMs: number): Promise<void> {
  return new Promise((resolve) => clock.after(delayMs, resolve))
}
