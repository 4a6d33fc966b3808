import * as ds from "@devicescript/core"
import { controllerCount } from "../../shared/geometry.js"
import { absentBus, type Bus, executionUs } from "../bus/bus.js"
import { GpioBus } from "../bus/gpio/gpio-bus.js"
import { compactClock } from "../bus/gpio/nibble-clock.js"
import type { BusPins } from "../bus/gpio/pins.js"
import type { DisplayOptions } from "../display.js"
import type { Dimmer } from "../lights/dimmers.js"
import type { StockOptions } from "../stock.js"

export interface LcdPins extends BusPins {
  /** The enable of a 40x4's second controller. */
  e2?: ds.OutputPin
}

/** How a module is reached, and whatever else follows from that. */
export interface Wiring extends Partial<StockOptions> {
  buses: Bus[]
}

export type MakeWiring = (options: { timing?: "normal" | "slow"; backlight?: Dimmer }) => Wiring

/** The parallel bus, on the pins that a program names. */
export function parallelWiring(options: DisplayOptions, pins: LcdPins, timing: "normal" | "slow"): Wiring {
  const { rs, rw, data } = pins
  if (data.length !== 4 && data.length !== 8) throw new RangeError("pins.data must have 4 or 8 pins.")
  const enables = controllerCount(options) > 1 ? [pins.e, pins.e2] : [pins.e]
  // The simulator of `devs` has no pins. It shows the Character Screen service instead.
  if (!rs && ds.isSimulator()) {
    const backlight = options.backlight && { dimmable: true, set: (): void => {} }
    return { buses: enables.map(() => absentBus(false)), backlight, keys: undefined }
  }
  if (!rs || enables.includes(undefined) || data.includes(undefined))
    throw new RangeError("pins needs rs, e and data, and on a 40x4 e2. Each must be a pin of this board.")
  return {
    buses: enables.map((e) => new GpioBus({ rs, e, rw, data }, executionUs(timing), compactClock)),
    heartbeatGpio: rs.gpio,
  }
}
