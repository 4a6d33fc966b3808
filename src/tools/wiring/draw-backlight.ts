import { logicSupply } from "./header.js"
import { backlightCircuit, INVERTER_RESISTOR, NPN, PNP, PULL_RESISTOR, replacesLedJumper } from "./parts.js"
import { MODULE_X, PULL_X, type Schematic, SHIFTER_LEFT_X, STUB_X } from "./schematic.js"
import { type Point, supplyColour } from "./sketch.js"

const SWITCH_X = 490

export function drawBacklight(schematic: Schematic): void {
  const { config } = schematic
  if (replacesLedJumper(config)) drawAtJumper(schematic)
  else if (config.module.backlight && !config.backpack) drawAtLed(schematic)
}

function drawAtLed(schematic: Schematic): void {
  const { sketch, config } = schematic
  const { series, base } = backlightCircuit(config)
  schematic.y += 18
  const anodeY = schematic.modulePin("LED+")
  sketch.supply([STUB_X - 60, anodeY], "5 V")
  sketch.across(anodeY, STUB_X - 60, MODULE_X, supplyColour("5 V"))
  if (series) sketch.resistorAcross([STUB_X + 30, anodeY], series)
  const cathodeY = schematic.modulePin("LED-")
  if (base) drawSwitch(schematic, [MODULE_X, cathodeY])
  else schematic.toGround(cathodeY)
}

/** The jumper is on the LED's supply side, so a PNP takes its place, and Q1 drives that. */
function drawAtJumper(schematic: Schematic): void {
  const { sketch, config } = schematic
  const { series, highSide } = backlightCircuit(config)
  const { volts } = logicSupply(config)
  sketch.text([MODULE_X + 8, schematic.y + 12], "LED jumper:", { bold: true, sizePx: 12 })
  schematic.y += 36
  const supplyY = schematic.modulePin(`${volts} pin`)
  if (highSide) schematic.y += 72
  const ledY = schematic.modulePin("LED pin")
  const x = STUB_X - 10
  sketch.across(supplyY, highSide ? SWITCH_X + 20 : x, MODULE_X, supplyColour(volts))
  sketch.across(ledY, x, MODULE_X)
  if (series) sketch.resistorAcross([STUB_X + 55, ledY], series)
  if (!highSide) return sketch.down(x, supplyY, ledY)

  const baseY = supplyY + 48
  sketch.transistor([x - 20, baseY], highSide.name, PNP, "pnp")
  sketch.junction([x, supplyY])
  sketch.down(x, supplyY, baseY - 18)
  sketch.down(x, baseY + 18, ledY)
  sketch.across(baseY, SWITCH_X + 20, x - 20)
  sketch.junction([SWITCH_X + 20, baseY])
  sketch.down(SWITCH_X + 20, supplyY, baseY)
  sketch.resistorDown([SWITCH_X + 20, supplyY + 24], PULL_RESISTOR)
  sketch.down(SWITCH_X + 20, baseY, ledY + 10)
  sketch.resistorDown([SWITCH_X + 20, baseY + 30], highSide.base)
  drawSwitch(schematic, [SWITCH_X + 20, ledY + 10])
}

/** Q1, which pulls the load to ground, and the way from the GPIO to its base. */
function drawSwitch(schematic: Schematic, load: Point): void {
  const { sketch, config } = schematic
  const { base: baseResistor, inverter } = backlightCircuit(config)
  const gpio = config.pins.backlight!.pin
  const base: Point = [SWITCH_X, load[1] + (inverter ? 64 : 40)]
  const collector = sketch.groundedNpn(base, "Q1", NPN)
  sketch.wire([collector, [collector[0], load[1]], load])
  if (!inverter) {
    schematic.fromGpio(gpio, base)
    sketch.resistorAcross([SHIFTER_LEFT_X + 40, base[1]], baseResistor!)
    schematic.y = base[1] + 56
    return
  }
  const input: Point = [SHIFTER_LEFT_X + 30, base[1] + 44]
  const [x, collectorY] = sketch.groundedNpn(input, "Q2", NPN)
  schematic.fromGpio(gpio, input)
  sketch.resistorAcross([PULL_X + 25, input[1]], INVERTER_RESISTOR)
  if (inverter.pullUp) sketch.pullUp([PULL_X - 35, input[1]], inverter.pullUp, "3.3 V")
  sketch.pullUp([x, base[1]], baseResistor!, "5 V")
  sketch.wire([[x, collectorY], [x, base[1]], base])
  schematic.y = input[1] + 56
}
