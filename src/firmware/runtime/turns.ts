import * as ds from "@devicescript/core"

/** Makes one fiber at a time the owner of the screen, in the order of asking. */
export class Turns {
  /** The owner and those who wait. */
  length = 0
  private readonly waiting: ds.Fiber[] = []

  /** It waits with no timer, which could not be trusted over the clock's wrap. */
  async take(): Promise<void> {
    if (this.length++ === 0) return
    this.waiting.push(ds.Fiber.self())
    await ds.suspend()
  }

  release(): void {
    if (--this.length) this.waiting.shift().resume(undefined)
  }
}
