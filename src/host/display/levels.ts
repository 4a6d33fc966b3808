import { FULL_LEVEL, PWM_VOLTS } from "../../shared/protocol.js"
import { modules } from "../config/modules.js"
import { LcdError, refuse } from "../errors.js"
import { quote } from "../text/arguments.js"
import type { DisplayInfo } from "./description.js"

/** From 0, the palest, to 1, the darkest; or V0 itself. */
export type Contrast = number | { volts: number }

/** On a 5 V module nothing can be seen above this. */
const PALEST_VOLTS = 1.5

/** Throws an "unsupported" error that says why, if the display's backlight cannot be set. */
export function checkBacklight(info: DisplayInfo): void {
  if (info.backlight !== "none") return
  const hasNone = modules.some((module) => module.name === info.module && !module.backlight)
  throw new LcdError("unsupported", hasNone ? `The ${info.module} has no backlight.` : noPin("backlight"))
}

export function backlightLevel(info: DisplayInfo, level: number | boolean): number {
  checkBacklight(info)
  const share = typeof level === "boolean" ? Number(level) : checkRange("The backlight's level", level, 1)
  return info.backlight === "switched" && share > 0 ? FULL_LEVEL : Math.ceil(share * FULL_LEVEL)
}

export function contrastDuty(info: DisplayInfo, contrast: Contrast): number {
  if (!info.hasContrast) throw new LcdError("unsupported", noPin("contrast"))
  const volts =
    typeof contrast === "object" && contrast !== null
      ? checkRange("V0, in volts,", contrast.volts, PWM_VOLTS)
      : (1 - checkRange("The contrast", contrast, 1)) * PALEST_VOLTS
  return Math.round((volts / PWM_VOLTS) * FULL_LEVEL)
}

function noPin(name: string): string {
  return `No pin drives this display's ${name}. Wire one, name it as pins.${name} in devicescript.json, and run \`lcd flash\`.`
}

function checkRange(name: string, value: number, most: number): number {
  const isInRange = typeof value === "number" && value >= 0 && value <= most
  return isInRange ? value : refuse(`${name} must be a number from 0 to ${most}, not ${quote(value)}.`)
}
