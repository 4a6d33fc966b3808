import { controllerCount } from "../../shared/geometry.js"
import type { Config, ModuleProfile } from "../../host/config/index.js"

export const DATA_PINS = ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"]

/** Each of the five Newhaven datasheets gives this order. */
const USUAL_PINS = ["VSS", "VDD", "V0", "RS", "R/W", "E", ...DATA_PINS, "LED+", "LED-"]
const TWO_CONTROLLER_PINS = [
  ...DATA_PINS.toReversed(),
  ...["E1", "R/W", "RS", "V0", "VSS", "VDD", "E2", "NC", "LED+", "LED-"],
]
const BACKPACK_PINS = ["GND", "VCC", "SDA", "SCL"]

/** The pins that get wired, from pin 1. A module without a backlight stops at 14. */
export function headerPins({ module, backpack }: Config): string[] {
  if (backpack) return BACKPACK_PINS
  const pins = controllerCount(module) > 1 ? TWO_CONTROLLER_PINS : USUAL_PINS
  return pins.filter((name) => module.backlight || !name.startsWith("LED"))
}

/** Any other module may have one row or two. */
export function isKnownTwoRowHeader(module: ModuleProfile): boolean {
  return controllerCount(module) > 1 || !!module.part?.dualRowHeader
}

/** The supply of the module's logic, and the board's pin that has it. */
export function logicSupply({ module, board }: Config): { volts: "5 V" | "3.3 V"; pin: string } {
  const { fiveVolts, threeVolts } = board.power
  return module.logicVolts === 3.3 ? { volts: "3.3 V", pin: threeVolts } : { volts: "5 V", pin: fiveVolts }
}
