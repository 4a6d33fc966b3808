import * as ds from "@devicescript/core"

/** Makes one fiber at a time the owner of the screen, in the order of asking. */
export class Turns {
  /** The owner and those who wait. */
  length = 0
  private serving = 0

  async take(): Promise<void> {
    const ticket = (this.serving + this.length++) & 0xffff
    while (ticket !== this.serving) await ds.sleep(1)
  }

  release(): void {
    this.serving = (this.serving + 1) & 0xffff
    this.length--
  }
}
