import { backpackLayout } from "../../shared/backpacks.js"
import { type Config, keyPins } from "../../host/config/index.js"
import { needsPullDown, planBus } from "./bus.js"
import * as parts from "./parts.js"

export interface Part {
  count: number
  part: string
  /** What it does in the circuit. */
  use: string
}

type Item = [part: string, use: string]

/** Shops list chips that cannot go into a breadboard under the same name. */
const PACKAGES: Record<string, string | undefined> = {
  "74AHCT245": "in the DIP package, as SN74AHCT245N",
  "74LVC4245A": "surface-mount, so with an adapter board",
}

/** Everything in the diagram, as a list to shop with. */
export function partsList(config: Config): Part[] {
  const list = new Map<string, string[]>()
  for (const [part, use] of items(config)) list.set(part, [...(list.get(part) ?? []), use])
  return Array.from(list, ([part, uses]) => ({
    count: uses.length,
    part,
    use: [...new Set(uses)].join(", "),
  }))
}

function* items(config: Config): Generator<Item> {
  const { board, module, backpack, pins } = config
  const { lines, shifters } = planBus(config)
  yield [board.name, "board"]
  yield [`${module.name} LCD`, "module"]
  if (backpack) yield [`${backpackLayout(backpack.type).chip} backpack`, "on the module"]
  else yield ["pin header, 2.54 mm", "to solder to the module, if it has none"]
  for (const { chip, part, ties } of shifters) {
    const chips = shifters.filter((other) => other.part === part).map((other) => other.chip)
    yield [part, `${chips.join(" and ")}, ${PACKAGES[part] ?? "between 3.3 V and 5 V"}`]
    for (const { decoupled } of ties)
      if (decoupled) yield [`${parts.SUPPLY_CAPACITOR} ceramic capacitor`, `supply of ${chip}`]
  }
  for (const { name } of lines.filter(needsPullDown)) yield resistor(parts.PULL_RESISTOR, `${name} pull-down`)
  if (parts.needsI2cPullUps(config))
    for (const { name } of lines) yield resistor(parts.I2C_PULL_UP, `${name} pull-up`)
  if (pins.contrast !== undefined) {
    yield resistor(parts.FILTER_RESISTOR, "contrast")
    yield [`${parts.FILTER_CAPACITOR} capacitor`, "contrast; a striped leg goes to ground"]
  } else if (!backpack) {
    yield [`${parts.POTENTIOMETER} potentiometer`, "contrast"]
  }
  if (!backpack || parts.replacesLedJumper(config)) yield* backlightItems(parts.backlightCircuit(config))
  yield* keyPins(config).map((): Item => ["push button", "keys"])
  yield ["breadboard", "with jumper wires"]
  yield ["USB cable", "one that carries data"]
}

function* backlightItems({ series, base, inverter, highSide }: parts.BacklightCircuit): Generator<Item> {
  const npn = `${parts.NPN} NPN transistor`
  if (series) yield resistor(series, "backlight")
  if (base) yield* [[npn, "Q1"] as Item, resistor(base, "Q1's base")]
  if (inverter) yield* [[npn, "Q2"] as Item, resistor(parts.INVERTER_RESISTOR, "Q2's base")]
  if (inverter?.pullUp) yield resistor(inverter.pullUp, "backlight pull-up")
  if (!highSide) return
  yield [`${parts.PNP} PNP transistor`, highSide.name]
  yield resistor(highSide.base, `${highSide.name}'s base`)
  yield resistor(parts.PULL_RESISTOR, `${highSide.name}'s pull-up`)
}

function resistor(value: string, use: string): Item {
  return [`${value} resistor`, use]
}
