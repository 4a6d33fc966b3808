import * as ds from "@devicescript/core"
import { BusFault } from "../../../shared/protocol.js"

/** Tells of SDA or SCL held low. A transaction would then stop an RP2040 until the line is free, and an ESP32 for 1 s. */
export interface I2cLines {
  /** Ends when the levels are known. */
  start(): Promise<void>
  fault(): BusFault
}

/** A button that stays down says so every 500 ms. */
const HOLD_MS = 1200
const BINDING_MS = 2000

/**
 * From `startButton({ pin })` on each line. A program cannot read the pins of the I²C block, but the runtime starts
 * its buttons first, and they go on reading their pins after the block has taken them.
 */
export function buttonLines(sda: ds.Button, scl: ds.Button): I2cLines {
  const lowUntilMs = [0, 0]

  async function follow(button: ds.Button, line: number): Promise<void> {
    const isLow = (): void => {
      lowUntilMs[line] = ds.millis() + HOLD_MS
    }
    button.down.subscribe(isLow)
    button.hold.subscribe(isLow)
    button.up.subscribe(() => {
      lowUntilMs[line] = 0
    })
    // In a simulator without pins, it never binds.
    for (const untilMs = ds.millis() + BINDING_MS; !button.isBound && ds.millis() < untilMs;)
      await ds.sleep(10)
    // The reading is just under 1, and the runtime takes any fraction for false.
    if (button.isBound && (await button.reading.read()) > 0) isLow()
  }

  return {
    start: async () => {
      await follow(sda, 0)
      await follow(scl, 1)
    },
    fault: () => {
      const nowMs = ds.millis()
      return nowMs < lowUntilMs[1] ? BusFault.SclLow : nowMs < lowUntilMs[0] ? BusFault.SdaLow : BusFault.None
    },
  }
}
