import type { ModuleProfile } from "../../host/config/index.js"

export const TRANSISTOR = "BC337"
export const PULL_DOWN = "10 kΩ"
export const INVERTER_RESISTOR = "10 kΩ"
export const POTENTIOMETER = "10 kΩ"
export const FILTER_RESISTOR = "330 Ω"
export const FILTER_CAPACITOR = "10 µF"

const SUPPLY_VOLTS = 5
const GPIO_VOLTS = 3.3
const BASE_EMITTER_VOLTS = 0.7
// Far below the transistor's own gain, so that it saturates and stays cool.
const FORCED_GAIN = 30
const MAX_BASE_OHMS = 1000
const E12_OHMS = [1, 10, 100].flatMap((decade) =>
  [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82].map((step) => step * decade),
)

export interface BacklightParts {
  /** Absent where the module is rated for the supply itself. */
  seriesOhms?: number
  baseOhms: number
}

export function backlightParts(
  { volts, milliamps }: NonNullable<ModuleProfile["backlight"]>,
  activeLow: boolean,
): BacklightParts {
  const amps = milliamps / 1000
  // Behind the inverter of an active-low circuit, the base is fed from the supply and not from the GPIO.
  const driveVolts = (activeLow ? SUPPLY_VOLTS : GPIO_VOLTS) - BASE_EMITTER_VOLTS
  const baseLimitOhms = Math.min(MAX_BASE_OHMS, (driveVolts * FORCED_GAIN) / amps)
  return {
    // Rounded up, ignoring the transistor's voltage drop, so that the rating is not exceeded.
    seriesOhms:
      volts < SUPPLY_VOLTS ? E12_OHMS.find((ohms) => ohms >= (SUPPLY_VOLTS - volts) / amps) : undefined,
    baseOhms: E12_OHMS.findLast((ohms) => ohms <= baseLimitOhms)!,
  }
}

export function formatOhms(ohms: number): string {
  return ohms >= 1000 ? `${ohms / 1000} kΩ` : `${ohms} Ω`
}
