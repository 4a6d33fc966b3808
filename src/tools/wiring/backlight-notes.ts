import type { Config } from "../../host/config/index.js"
import { boardPinName } from "./bus.js"
import { backlightCircuit, INVERTER_RESISTOR, NPN, PNP, PULL_RESISTOR, replacesLedJumper } from "./parts.js"

export const TRANSISTOR_LEGS =
  "With the flat face towards you and the legs down, they are collector, base and emitter from the left. Types other than the BC337 and BC327 may differ."

export function backlightNotes(config: Config): [topic: string, text: string][] {
  const { module, backpack, pins } = config
  if (!module.backlight) return [["Backlight", "This module has none. Leave its A and K pads open."]]
  const note = backpack ? onBackpack(config) : onParallelBus(config)
  return pins.backlight ? [["Backlight", note], ...transistors(config)] : [["Backlight", note]]
}

function onParallelBus(config: Config): string {
  const source =
    config.module.logicVolts === 3.3 ? " Only the backlight takes 5 V, and only through the resistor." : ""
  const switching = config.pins.backlight ? "" : ' It is always on; "pins.backlight" adds a switch.'
  return `${rating(config)}${source} Never feed it from a GPIO.${switching}`
}

function onBackpack(config: Config): string {
  const { series } = backlightCircuit(config)
  const dimming = config.pins.backlight
    ? ""
    : ' The backpack turns the light on and off; "pins.backlight" adds dimming.'
  if (replacesLedJumper(config)) {
    return (
      `${rating(config)} Take off the backpack's LED jumper: of its two pins, the one that a meter shows joined to VCC has the supply, and the other leads to the LED. ` +
      `On a backpack with no jumper, break the line to the module's LED+ instead.${dimming}`
    )
  }
  const own = series
    ? ` If you fitted the backpack yourself, the module may have no resistor of its own: put ${series} in place of the jumper.`
    : ""
  return `Leave the backpack's LED jumper on.${own}${dimming}`
}

function rating(config: Config): string {
  const { volts, milliamps } = config.module.backlight!
  const { series } = backlightCircuit(config)
  if (!series) return `Rated ${milliamps} mA at 5 V, so it needs no series resistor.`
  if (config.module.part)
    return `Rated ${milliamps} mA at ${volts} V: 5 V straight would burn it. Put ${series} (0.25 W) in series.`
  return (
    `Not every module has its own resistor, so put ${series} (0.25 W) in series: about ${milliamps} mA for a bare ${volts} V LED. ` +
    "Lower it only as your module's datasheet allows."
  )
}

function* transistors(config: Config): Generator<[topic: string, text: string]> {
  const { base, inverter, highSide, series } = backlightCircuit(config)
  const gpio = boardPinName(config.board, config.pins.backlight!.pin)
  const collector = highSide ? `through ${highSide.base} to ${highSide.name}'s base` : "to LED-"
  const drive = inverter ? "5 V." : `${gpio}. High is on.`
  yield ["Q1", `${NPN} (NPN): collector ${collector}, emitter to ground, base through ${base} to ${drive}`]
  if (inverter) {
    const pullUp = inverter.pullUp
      ? ` At level 0 the runtime leaves the pin with only a weak pull-up, and the light may not go fully off: put ${inverter.pullUp} from ${gpio} to 3.3 V.`
      : ""
    yield [
      "Inverter",
      `Q2, a second ${NPN}, makes low mean on: collector to Q1's base, emitter to ground, base through ${INVERTER_RESISTOR} ` +
        `to ${gpio}. A lone PNP on 5 V will not do, since 3.3 V cannot turn it off.${pullUp}`,
    ]
  }
  if (highSide) {
    yield [
      highSide.name,
      `${PNP} (PNP): emitter to the jumper's supply pin, collector ${series ? `through ${series} ` : ""}to its LED pin, ` +
        `and ${PULL_RESISTOR} from base to emitter.`,
    ]
  }
  yield ["Legs", TRANSISTOR_LEGS]
}
