import type { BackpackType } from "../../shared/backpacks.js"
import { BackpackBus } from "../bus/backpack/backpack-bus.js"
import { spareGpio } from "../bus/backpack/spare-gpio.js"
import { executionUs } from "../bus/bus.js"
import type { MakeWiring } from "./wiring.js"

/**
 * A backpack on the I²C bus that the program has set up with `configureHardware`. `khz` must be that call's `kHz`,
 * by default 100. With no `address`, it is the one backpack that answers.
 */
export function i2cBackpack(type: BackpackType, options?: { address?: number; khz?: number }): MakeWiring {
  const { address, khz } = options || {}
  return ({ timing, backlight }) => {
    const bus = new BackpackBus({ type, address, khz }, executionUs(timing))
    return { buses: [bus], heartbeatGpio: spareGpio(), backlight: backlight || bus }
  }
}
