import type { SimulatedModule } from "../../src/sim/model/module.js"
import { PinDriver } from "./pin-driver.js"

export interface StartState {
  name: string
  /** Works the pins between 50 and 100 ms after power-on, and leaves E low. */
  prepare(module: SimulatedModule): void
}

/** Every state in which an earlier program can leave the bus. */
export const startStates: StartState[] = [
  { name: "8-bit mode", prepare: (module) => void leaveOldScreen(module).instruction(0x38) },
  { name: "4-bit mode", prepare: (module) => void leaveOldScreen(module) },
  ...Array.from({ length: 16 }, (_, nibble) => ({
    name: `4-bit mode with nibble ${nibble.toString(16).toUpperCase()} pending`,
    prepare: (module: SimulatedModule) => void leaveOldScreen(module).nibble(nibble),
  })),
]

/** Old text in every cell, an old glyph, a shifted display, a blinking cursor and a backward entry mode. */
function leaveOldScreen(module: SimulatedModule): PinDriver {
  return new PinDriver(module)
    .start(4)
    .instruction(0x40)
    .write([0x15, 0x0a, 0x15, 0x0a, 0x15, 0x0a, 0x15, 0x0a])
    .instruction(0x80)
    .write("old text. ".repeat(8))
    .instruction(0x18, 0x0f, 0x05)
}
