import { backpackLayout } from "../../shared/backpacks.js"
import { type Config, keyPins } from "../../host/config/index.js"
import { backlightNotes } from "./backlight-notes.js"
import { boardPinName, describeTies, needsPullDown, planBus, type Shifter } from "./bus.js"
import { headerPins, isKnownTwoRowHeader, logicSupply } from "./header.js"
import {
  FILTER_CAPACITOR,
  FILTER_RESISTOR,
  I2C_PULL_UP,
  POTENTIOMETER,
  PULL_RESISTOR,
  SUPPLY_CAPACITOR,
} from "./parts.js"

export type Note = [topic: string, text: string]

/** What the pin table cannot say, for this module and these pins. */
export function wiringNotes(config: Config): Note[] {
  return [
    ["Header", headerNote(config)],
    ...(config.backpack ? [] : [["Names", otherNames(config)] as Note]),
    ["Board", boardPins(config)],
    ["Supply", supply(config)],
    ["Levels", levels(config)],
    ...planBus(config).shifters.map(shifter),
    ...(config.backpack ? [address(config)] : parallelBus(config)),
    ["Contrast", contrast(config)],
    ...backlightNotes(config),
    ...buttons(config),
    ...sleep(config),
  ]
}

function headerNote(config: Config): string {
  const { module, backpack, pins } = config
  if (backpack) {
    const printed =
      backpack.type === "mcp23008" ? " Adafruit prints 5V for VCC, DAT for SDA and CLK for SCL." : ""
    return `Go by the names printed on the backpack, since their order varies.${printed} Its pin 1 is soldered to the module's pin 1.`
  }
  const twoRows = "the odd pins are in one row, and pin 2 is beside pin 1 in the other"
  const findPinOne = "Look for a square pad or a printed 1 to find pin 1"
  if (pins.e2 !== undefined) {
    return (
      `This is the usual order of a 40x4's 18 pins. Check it against your module, and go by the pin names in its datasheet: ` +
      `RGB parts have 20, and reversed power destroys the controllers. ${findPinOne}; ${twoRows}.`
    )
  }
  const where = isKnownTwoRowHeader(module)
    ? `${findPinOne}; ${twoRows}.`
    : `${findPinOne}. On a header of two rows, ${twoRows}.`
  if (module.part)
    return `${headerPins(config).length} pins${isKnownTwoRowHeader(module) ? " in two rows," : ""} at 2.54 mm. ${where}`
  return `This is the usual order. Check it against your module: some swap pins 1 and 2, or 15 and 16, and reversed power destroys the controller. ${where}`
}

function otherNames({ module }: Config): string {
  const light = module.backlight ? " A is LED+, and K is LED-." : ""
  return `Many modules print GND for VSS, VCC for VDD, VO or VEE for V0, and D4 for DB4.${light}`
}

function boardPins({ board }: Config): string {
  return board.usable.some(({ header }) => header)
    ? "Seen from above with USB at the top, the board's pins count down the left side from 1, and up the right."
    : "Go by the names printed beside the board's pins. One may print just 4 for IO4."
}

function supply(config: Config): string {
  const { module, board, levelShifter, backpack } = config
  if (module.logicVolts === 3.3)
    return `The module needs 3.3 V, from the board's ${board.power.threeVolts}. Never supply it with more. Wire with USB unplugged.`
  const limits = module.part ? ` (${module.part.supplyVolts.join(" to ")} V)` : ""
  const threeVolts =
    levelShifter === "two-way"
      ? ` ${backpack ? "U1" : "U2"} also takes 3.3 V, from ${board.power.threeVolts}.`
      : ""
  return (
    `The module needs 5 V${limits}. Take it from the board's ${board.power.fiveVolts}, which carries USB power, ` +
    `and never let it touch a GPIO.${threeVolts} Wire with USB unplugged.`
  )
}

function levels({ module, levelShifter, backpack }: Config): string {
  if (module.logicVolts === 3.3) return "No level shifter is needed: the module and the GPIOs both use 3.3 V."
  if (backpack) {
    const reason = "Most backpacks pull SDA and SCL up to 5 V, and a GPIO takes 3.3 V."
    if (levelShifter !== "none")
      return `${reason} U1, a two-way I²C level shifter such as a BSS138 board, keeps them apart. A one-way buffer will not do.`
    return (
      `No level shifter. ${reason} Remove the backpack's two pull-up resistors, and put ${I2C_PULL_UP} from each line to 3.3 V. ` +
      'That often works, but is out of specification. "levelShifter": "two-way" shows the sound circuit.'
    )
  }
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

function shifter(chip: Shifter): Note {
  const last = chip.pinCount
    ? `Put ${SUPPLY_CAPACITOR} from each supply to ground, close to the chip.`
    : "Its board has the pull-up resistors."
  return [chip.chip, `${chip.part}. Wire ${describeTies(chip).join("; ")}. ${last}`]
}

function address({ backpack }: Config): Note {
  const { type, address, khz } = backpack!
  const usual = backpackLayout(type).chip === "PCF8574" ? "0x27 or 0x3F" : "0x20"
  const where =
    address === undefined
      ? `The firmware finds it: usually ${usual}. If other devices share the bus, give it as backpack.address.`
      : `0x${address.toString(16).toUpperCase()}, which the backpack's pads A0 to A2 must match.`
  return ["Address", `${where} The bus runs at ${khz} kHz. \`lcd doctor\` lists the addresses that answer.`]
}

function parallelBus(config: Config): Note[] {
  const { board, pins, levelShifter } = config
  const pullDowns = planBus(config)
    .lines.filter(needsPullDown)
    .map(({ name, gpio }): Note => {
      const fit = `Put ${PULL_RESISTOR} from ${boardPinName(board, gpio)} to ground, so that`
      if (name !== "R/W") return [name, `${fit} ${name} rests low while the board starts.`]
      const steers = levelShifter === "two-way" ? "It also turns U2 around. " : ""
      return [name, `${steers}${fit} it means write while the board starts.`]
    })
  const grounded = `Tie it to ground. Left open it means read, and the module drives ${logicSupply(config).volts} onto the data lines.`
  const open = "Leave them open, not grounded: the module pulls them high, which start-up relies on."
  return [
    ...(pins.rw === undefined ? [["R/W", grounded] as Note] : []),
    ...pullDowns,
    ...(pins.data.length === 4 ? [["DB0-DB3", open] as Note] : []),
  ]
}

function contrast(config: Config): string {
  const { module, board, pins, backpack } = config
  if (backpack)
    return "Turn the backpack's own potentiometer until the text shows. As it is sold, the screen is often blank."
  const target = `about ${module.contrastVolts} V`
  if (pins.contrast === undefined) {
    return `A ${POTENTIOMETER} potentiometer between ${logicSupply(config).volts} and ground, wiper (the middle leg) to V0. Set it to ${target}, near the ground end; much higher and the screen stays blank.`
  }
  const lifted =
    module.logicVolts === 3.3
      ? ""
      : " While the board starts or is flashed, the pin is an input, and they lift it towards 4 V, above its rating; a potentiometer avoids that."
  return (
    `PWM at 3.3 V from ${boardPinName(board, pins.contrast)}, not through a level shifter: ${FILTER_RESISTOR} to V0, and ` +
    `${FILTER_CAPACITOR} from V0 (+) to ground. Fit no potentiometer. It starts at ${target}. The module's own bias resistors ` +
    `add an estimated 0.1 to 0.3 V, so darken pale text with \`lcd contrast\`.${lifted}`
  )
}

function buttons({ board, pins }: Config): Note[] {
  const keys = keyPins({ pins }).map(({ name, gpio }) => `${name} on ${boardPinName(board, gpio)}`)
  const howTo =
    "The pin's own pull-up is used. On a button with four legs, use two that are diagonally opposite."
  if (keys.length === 0) return []
  if (!pins.keys) return [["Button", `From ${boardPinName(board, pins.button!)} to ground. ${howTo}`]]
  return [["Keys", `A push button from each pin to ground: ${keys.join(", ")}. ${howTo}`]]
}

function sleep({ backlightSleep, pins }: Config): Note[] {
  if (!backlightSleep) return []
  const { seconds, level } = backlightSleep
  const then = level > 0 ? `dims to ${Math.round(level * 100)}%` : "goes off"
  const wakes =
    keyPins({ pins }).length > 0
      ? "A key or an alert wakes it."
      : 'An alert wakes it; with "pins.keys", a key does too.'
  return [["Sleep", `The backlight ${then} after ${seconds} s. ${wakes}`]]
}
