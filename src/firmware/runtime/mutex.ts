import * as ds from "@devicescript/core"

/** Gives the lock to one fiber at a time, in the order of asking. */
export class Mutex {
  /** The fiber that holds the lock, and those that wait. */
  claims = 0
  private readonly waiting: ds.Fiber[] = []

  /** It waits with no timer, since a timer that spans the clock's wrap never ends. */
  async lock(): Promise<void> {
    if (this.claims++ === 0) return
    this.waiting.push(ds.Fiber.self())
    await ds.suspend()
  }

  unlock(): void {
    if (--this.claims) this.waiting.shift().resume(undefined)
  }
}
