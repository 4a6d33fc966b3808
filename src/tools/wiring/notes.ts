import type { Config } from "../../host/config/index.js"
import { boardPinName, type BusWiring, describeTies, modulePins } from "./bus.js"
import {
  backlightParts,
  FILTER_CAPACITOR,
  FILTER_RESISTOR,
  formatOhms,
  INVERTER_RESISTOR,
  POTENTIOMETER,
  PULL_DOWN,
  TRANSISTOR,
} from "./parts.js"

export type Note = [topic: string, text: string]

/** What the pin table cannot say, for this module and these pins. */
export function wiringNotes(config: Config, bus: BusWiring): Note[] {
  const { board, pins } = config
  const notes: Note[] = [
    ["Header", header(config)],
    ["Supply", supply(config)],
    ["Levels", levels(config)],
    ...bus.shifters.map((shifter): Note => [
      shifter.chip,
      `${shifter.part}. Wire ${describeTies(shifter).join("; ")}. Put 100 nF from each supply to ground, close to the chip.`,
    ]),
    ["R/W", readWrite(config)],
    [
      "E",
      `Put ${PULL_DOWN} from ${boardPinName(board, pins.e)} to ground, so that E rests low while the board starts.`,
    ],
  ]
  if (pins.data.length === 4) {
    notes.push([
      "DB0-DB3",
      "Leave them open, not grounded: the module pulls them high, which start-up relies on.",
    ])
  }
  notes.push(["Contrast", contrast(config)], ["Backlight", backlight(config)])
  if (pins.backlight) notes.push(["Q1", transistors(config)])
  if (pins.button !== undefined) {
    notes.push([
      "Button",
      `From ${boardPinName(board, pins.button)} to ground. The pin's own pull-up is used.`,
    ])
  }
  return notes
}

function header({ module }: Config): string {
  if (!module.part) {
    return "This is the usual order. Check it against your module: some swap pins 1 and 2, or 15 and 16, and reversed power destroys the controller."
  }
  if (module.part.dualRowHeader)
    return "16 pins in two rows, at 2.54 mm. Find pins 1 and 2 on the module before you count."
  return `${modulePins(module).length} pins at 2.54 mm. Find pin 1 on the module before you count.`
}

function supply({ module, board, levelShifter }: Config): string {
  const limits = module.part ? ` (${module.part.supplyVolts.join(" to ")} V)` : ""
  const threeVolts = levelShifter === "two-way" ? ` U2 also takes 3.3 V, from ${board.power.threeVolts}.` : ""
  return (
    `The module needs 5 V${limits}. Take it from the board's ${board.power.fiveVolts}, which carries USB power, ` +
    `and never let it touch a GPIO.${threeVolts} Wire with USB unplugged.`
  )
}

function levels({ levelShifter }: Config): string {
  const reason = "An ST7066U controller wants 3.5 V for a high, and a GPIO gives 3.3 V."
  if (levelShifter === "none") {
    return (
      `No level shifter. ${reason} That often works, but is out of specification, and the module's pull-ups ` +
      'feed up to 250 µA from 5 V into each GPIO. "levelShifter": "one-way" shows the sound circuit.'
    )
  }
  if (levelShifter === "two-way") {
    return `${reason} U1 raises the control lines. U2 carries the data both ways, and keeps the module's 5 V from the GPIOs.`
  }
  return `${reason} A 74AHCT245 on 5 V raises it; an HCT part will do, an HC or AHC part will not. Spare outputs stay open.`
}

function readWrite({ board, pins }: Config): string {
  if (pins.rw === undefined)
    return "Tie it to ground. Left open it means read, and the module drives 5 V onto the data lines."
  return `It also turns U2 around. Put ${PULL_DOWN} from ${boardPinName(board, pins.rw)} to ground, so that it means write while the board starts.`
}

function contrast({ module, board, pins }: Config): string {
  const target = `about ${module.contrastVolts} V`
  if (pins.contrast === undefined) {
    return `A ${POTENTIOMETER} potentiometer between 5 V and ground, wiper to V0. Set it to ${target}, near the ground end; much higher and the glass stays blank.`
  }
  return (
    `PWM at 3.3 V from ${boardPinName(board, pins.contrast)}, not through a level shifter: ${FILTER_RESISTOR} to V0, and ` +
    `${FILTER_CAPACITOR} from V0 (+) to ground. Fit no potentiometer. It starts at ${target}; trim it with \`lcd contrast\`.`
  )
}

function backlight({ module, pins }: Config): string {
  if (!module.backlight) return "This module has none. Leave its A and K pads open."
  const { volts, milliamps } = module.backlight
  const { seriesOhms } = backlightParts(module.backlight, false)
  const switching = pins.backlight ? "" : ' It is always on; "pins.backlight" adds a switch.'
  if (seriesOhms === undefined) {
    return `Rated ${milliamps} mA at 5 V, so it needs no series resistor. Never feed it from a GPIO.${switching}`
  }
  const resistor = `${formatOhms(seriesOhms)} (0.25 W)`
  if (module.part) {
    return `Rated ${milliamps} mA at ${volts} V: 5 V straight would burn it. Put ${resistor} in series. Never feed it from a GPIO.${switching}`
  }
  return (
    `Not every module has its own resistor, so put ${resistor} in series: about ${milliamps} mA for a bare ${volts} V LED. ` +
    `Lower it only as your module's datasheet allows. Never feed it from a GPIO.${switching}`
  )
}

function transistors({ module, board, pins }: Config): string {
  const { pin, activeLow } = pins.backlight!
  const base = formatOhms(backlightParts(module.backlight!, activeLow).baseOhms)
  const gpio = boardPinName(board, pin)
  const switchPart = `${TRANSISTOR} (NPN): collector to LED-, emitter to ground, base through ${base} to`
  if (!activeLow) return `${switchPart} ${gpio}. High is on.`
  return (
    `${switchPart} 5 V. Q2, a second ${TRANSISTOR}, makes low mean on: collector to Q1's base, emitter to ground, base ` +
    `through ${INVERTER_RESISTOR} to ${gpio}. A lone PNP on 5 V will not do, since 3.3 V cannot turn it off.`
  )
}
