import type { Config } from "../../host/config/index.js"

export const NPN = "BC337"
export const PNP = "BC327"
export const PULL_RESISTOR = "10 kΩ"
export const I2C_PULL_UP = "4.7 kΩ"
export const INVERTER_RESISTOR = "10 kΩ"
export const POTENTIOMETER = "10 kΩ"
export const FILTER_RESISTOR = "330 Ω"
export const FILTER_CAPACITOR = "10 µF"
export const SUPPLY_CAPACITOR = "100 nF"

const SUPPLY_VOLTS = 5
const GPIO_VOLTS = 3.3
const BASE_EMITTER_VOLTS = 0.7
// Far below the transistor's own gain, so that it saturates and stays cool.
const FORCED_GAIN = 30
const MAX_BASE_OHMS = 1000
const E12_OHMS = [1, 10, 100].flatMap((decade) =>
  [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82].map((step) => step * decade),
)

/** The parts between the supply, the backlight and its GPIO. Each is absent where it is not needed. */
export interface BacklightCircuit {
  /** The resistor that limits the LED's current. */
  series?: string
  /** The base resistor of Q1, the NPN that switches. */
  base?: string
  /** Q2, which makes low mean on. */
  inverter?: { pullUp?: string }
  /** The PNP at a backpack's LED jumper, which is on the supply side. */
  highSide?: { name: string; base: string }
}

export function backlightCircuit({ module, pins, backpack }: Config): BacklightCircuit {
  if (!module.backlight) return {}
  const { volts, milliamps } = module.backlight
  const amps = milliamps / 1000
  // Rounded up, ignoring the transistor's voltage drop, so that the rating is not exceeded.
  const seriesOhms = E12_OHMS.find((ohms) => ohms >= (SUPPLY_VOLTS - volts) / amps)!
  const series = volts < SUPPLY_VOLTS ? formatOhms(seriesOhms) : undefined
  if (!pins.backlight) return { series }

  const baseResistor = (driveVolts: number): string => {
    const limitOhms = Math.min(MAX_BASE_OHMS, ((driveVolts - BASE_EMITTER_VOLTS) * FORCED_GAIN) / amps)
    return formatOhms(E12_OHMS.findLast((ohms) => ohms <= limitOhms)!)
  }
  const { activeLow, dimmable } = pins.backlight
  return {
    series,
    // Behind the inverter, the base is fed from the supply and not from the GPIO.
    base: baseResistor(activeLow ? SUPPLY_VOLTS : GPIO_VOLTS),
    // The runtime's PWM lets go of the pin at level 0, and the chip's own pull-up is too weak for Q2.
    ...(activeLow && { inverter: { pullUp: dimmable ? PULL_RESISTOR : undefined } }),
    ...(backpack && { highSide: { name: activeLow ? "Q3" : "Q2", base: baseResistor(SUPPLY_VOLTS) } }),
  }
}

/** A module that is sold on a backpack has its own resistor, so only a known part needs one there. */
export function replacesLedJumper(config: Config): boolean {
  const { series, base } = backlightCircuit(config)
  return !!config.backpack && !!(base ?? (config.module.part && series))
}

/** Without a level shifter, the I²C lines must rest at 3.3 V and not at the backpack's 5 V. */
export function needsI2cPullUps({ backpack, levelShifter, module }: Config): boolean {
  return !!backpack && levelShifter === "none" && module.logicVolts !== 3.3
}

function formatOhms(ohms: number): string {
  return ohms >= 1000 ? `${ohms / 1000} kΩ` : `${ohms} Ω`
}
