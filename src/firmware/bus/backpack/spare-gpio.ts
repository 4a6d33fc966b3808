import * as ds from "@devicescript/core"
import "@devicescript/gpio"

/** On a Pico it senses VBUS, and is on no header. */
const LAST_RESORT = 24

/**
 * A pin for the RP2040's heartbeat, which cannot borrow SDA or SCL: nothing gives those back to the I²C block.
 * It is one that nothing has set up, and whose SPI function is an input, so that nothing is driven.
 */
export function spareGpio(): number {
  for (let gpio = 28; gpio >= 0; gpio -= 4) {
    try {
      if (ds.gpio(gpio).mode === ds.GPIOMode.Off) return gpio
    } catch {
      // The board lacks the pin, or one of the runtime's own services has it.
    }
  }
  return LAST_RESORT
}
