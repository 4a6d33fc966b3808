import type { Config } from "../../host/config/index.js"
import { boardPinName, planBus } from "./bus.js"
import { headerPins, logicSupply } from "./header.js"
import { backlightCircuit, FILTER_CAPACITOR, FILTER_RESISTOR, POTENTIOMETER } from "./parts.js"

/** Where one pin of the module or its backpack goes. */
export interface Connection {
  /** Absent on a backpack, whose pins go by their printed names. */
  pin?: number
  name: string
  to: string
  gpio?: number
  through?: string
}

type Route = Omit<Connection, "pin" | "name">

export function connections(config: Config): Connection[] {
  return headerPins(config).map((name, index) =>
    config.backpack ? { name, ...route(name, config) } : { pin: index + 1, name, ...route(name, config) },
  )
}

function route(name: string, config: Config): Route {
  const { board, pins } = config
  const fromGpio = (gpio: number, through?: string): Route => ({
    to: boardPinName(board, gpio),
    gpio,
    through,
  })
  const line = planBus(config).lines.find((candidate) => candidate.name === name)
  if (line) {
    const { gpio, channel } = line
    if (!channel) return fromGpio(gpio)
    const { chip, moduleSide, boardSide } = channel
    const far = config.backpack ? "backpack" : "module"
    return fromGpio(gpio, `${chip}: ${far} to pin ${moduleSide}, board to pin ${boardSide}`)
  }
  const supply = logicSupply(config)
  switch (name) {
    case "VSS":
    case "GND":
    case "R/W":
      return { to: board.power.ground }
    case "VDD":
    case "VCC":
      return { to: supply.pin }
    case "V0":
      if (pins.contrast !== undefined)
        return fromGpio(pins.contrast, `${FILTER_RESISTOR}, with ${FILTER_CAPACITOR} from V0 to ground`)
      return { to: "wiper", through: `${POTENTIOMETER} potentiometer, ${supply.volts} to ground` }
    case "LED+":
      return { to: board.power.fiveVolts, through: backlightCircuit(config).series }
    case "LED-":
      return {
        to: board.power.ground,
        through: pins.backlight && `Q1, switched by ${boardPinName(board, pins.backlight.pin)}`,
      }
    default:
      return { to: "nothing" }
  }
}
