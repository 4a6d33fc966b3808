import { backpackLayout } from "../../shared/backpacks.js"
import { controllerCount } from "../../shared/geometry.js"
import type { Field } from "./field.js"
import { GpioClaims } from "./gpios.js"
import type { Backpack, BacklightPin, BoardProfile, Config, Pins } from "./types.js"

const PARALLEL_KEYS = ["rs", "e", "data", "e2"] as const
const PIN_KEYS = [...PARALLEL_KEYS, "rw", "sda", "scl", "backlight", "contrast", "button", "keys"] as const
/** LCDproc tells keys apart by the letters A to Y. */
const MAX_KEYS = 25
const KEY_NAME = /^[A-Za-z\d][\w-]{0,31}$/

type PinFields = Record<(typeof PIN_KEYS)[number], Field>
type Hardware = Pick<Config, "module" | "board" | "levelShifter" | "backpack">

/** Every GPIO that the configuration uses. */
export function runtimePins({ pins }: Pick<Config, "pins">): number[] {
  const bus =
    pins.sda === undefined ? [pins.rs, pins.e, pins.e2, ...pins.data, pins.rw] : [pins.sda, pins.scl]
  const all = [...bus, pins.backlight?.pin, pins.contrast, ...keyPins({ pins }).map(({ gpio }) => gpio)]
  return all.filter((gpio) => gpio !== undefined)
}

/** Every push button: those of `pins.keys`, then `pins.button` under the name "button". */
export function keyPins({ pins }: Pick<Config, "pins">): { name: string; gpio: number }[] {
  const keys = Object.entries(pins.keys ?? {}).map(([name, gpio]) => ({ name, gpio }))
  return pins.button === undefined ? keys : [...keys, { name: "button", gpio: pins.button }]
}

export function readPins(field: Field, hardware: Hardware): Pins {
  const { module, board, backpack } = hardware
  const keys = field.object(PIN_KEYS)
  if (keys.backlight.given && !module.backlight) {
    keys.backlight.fail(`the ${module.name} has no backlight. Remove this key.`)
  }
  const gpios = new GpioClaims(board)
  const pins = backpack ? readI2cBus(keys, board, backpack, gpios) : readParallelBus(keys, hardware, gpios)
  if (keys.backlight.given) pins.backlight = readBacklight(keys.backlight, gpios)
  if (keys.contrast.given) pins.contrast = gpios.claim(keys.contrast)
  if (keys.button.given) pins.button = gpios.claim(keys.button, "button")
  if (keys.keys.given) pins.keys = readKeys(keys.keys, keys.button, gpios)

  gpios.check()
  if (board.chip === "rp2040") {
    checkI2cBlock(pins, keys)
    checkPwmSlices(pins, keys.contrast, gpios)
  }
  return pins
}

function readParallelBus(
  keys: PinFields,
  { module, board, levelShifter }: Hardware,
  gpios: GpioClaims,
): Pins {
  refuseGiven(
    [keys.sda, keys.scl],
    'only a backpack has this line. Add "backpack": "pcf8574", or remove this key.',
  )
  if (levelShifter !== "two-way" && module.logicVolts !== 3.3) {
    refuseGiven(
      [keys.rw],
      "on a read the module drives 5 V into the GPIOs, which take 3.3 V. Fit a two-way level shifter and " +
        'state "levelShifter": "two-way", or remove this key and tie R/W to ground.',
    )
  }
  const pins: Pins = {
    rs: gpios.claimOr(keys.rs, board.wiring.rs),
    e: gpios.claimOr(keys.e, board.wiring.e),
    data: keys.data.given
      ? dataFields(keys.data).map((pin) => gpios.claim(pin))
      : board.wiring.data.map((gpio) => gpios.claimOr(keys.data, gpio)),
  }
  if (controllerCount(module) > 1) pins.e2 = gpios.claimOr(keys.e2, board.secondEnable)
  else
    refuseGiven(
      [keys.e2],
      `only a 40x4 has a second enable line, and this is a ${module.name}. Remove this key.`,
    )
  if (keys.rw.given) pins.rw = gpios.claim(keys.rw)
  return pins
}

function readI2cBus(keys: PinFields, board: BoardProfile, backpack: Backpack, gpios: GpioClaims): Pins {
  refuseGiven(
    PARALLEL_KEYS.map((key) => keys[key]),
    "the backpack drives this line, and the board only sda and scl. Remove this key.",
  )
  refuseGiven([keys.rw], "the firmware does not read a module through a backpack. Remove this key.")
  refuseGiven([keys.contrast], "a backpack sets the contrast with its own potentiometer. Remove this key.")
  const { rs, e, firstData } = backpackLayout(backpack.type)
  return {
    rs,
    e,
    data: [0, 1, 2, 3].map((bit) => firstData + bit),
    sda: gpios.claimOr(keys.sda, board.i2c.sda, "i2c"),
    scl: gpios.claimOr(keys.scl, board.i2c.scl, "i2c"),
  }
}

function refuseGiven(fields: Field[], problem: string): void {
  fields.find((field) => field.given)?.fail(problem)
}

function dataFields(field: Field): Field[] {
  const what = "a list of 4 pins (DB4 to DB7) or 8 (DB0 to DB7)"
  const fields = field.list(what)
  if (fields.length !== 4 && fields.length !== 8) field.fail(`expected ${what}, but it has ${fields.length}.`)
  return fields
}

function readBacklight(field: Field, gpios: GpioClaims): BacklightPin {
  if (!field.isObject) return { pin: gpios.claim(field), activeLow: false, dimmable: true }
  const { pin, activeLow, dimmable } = field.object(["pin", "activeLow", "dimmable"])
  return { pin: gpios.claim(pin), activeLow: activeLow.boolean(false), dimmable: dimmable.boolean(true) }
}

function readKeys(field: Field, button: Field, gpios: GpioClaims): Record<string, number> {
  const members = field.members('names and pins, such as { "up": 10, "enter": 11 }')
  const count = members.length + Number(button.given)
  if (count > MAX_KEYS) field.fail(`${count} keys, but at most ${MAX_KEYS} fit.`)
  const owners = new Map(button.given ? [["button", button.path]] : [])
  for (const [name, pin] of members) {
    if (!KEY_NAME.test(name))
      pin.fail("a key's name has up to 32 letters (A to Z), digits, _ and -, such as volume_up.")
    const rival = owners.get(name.toLowerCase())
    if (rival) pin.fail(`${rival} has this name already. Choose another.`)
    owners.set(name.toLowerCase(), pin.path)
  }
  return Object.fromEntries(members.map(([name, pin]) => [name, gpios.claim(pin, "button")]))
}

/** The RP2040's two I²C blocks take the pairs of GPIOs in turn: 0 and 1, then 2 and 3, and so on. */
function checkI2cBlock({ sda, scl }: Pins, keys: PinFields): void {
  if (sda === undefined || scl === undefined) return
  const pairs = "such as 4 and 5, or 6 and 7"
  if (sda % 2 === 1)
    keys.sda.fail(`GPIO ${sda} cannot be SDA. On an RP2040, SDA is even and SCL odd, ${pairs}.`)
  if (scl % 2 === 0)
    keys.scl.fail(`GPIO ${scl} cannot be SCL. On an RP2040, SDA is even and SCL odd, ${pairs}.`)
  if ((sda & 2) === (scl & 2)) return
  const [field, gpio] = keys.scl.given ? [keys.scl, scl] : [keys.sda, sda]
  field.fail(
    `GPIO ${gpio} is on another I²C block of the RP2040 than GPIO ${sda + scl - gpio}. Give sda and scl as neighbours, ${pairs}.`,
  )
}

function checkPwmSlices({ backlight, contrast }: Pins, field: Field, gpios: GpioClaims): void {
  if (!backlight?.dimmable || contrast === undefined) return
  // The RP2040 has eight slices of two outputs, so GPIO 0, 1, 16 and 17 share the first.
  const isElsewhere = (gpio: number): boolean => ((gpio >> 1) & 7) !== ((backlight.pin >> 1) & 7)
  if (isElsewhere(contrast)) return
  field.fail(
    `GPIO ${contrast} shares a PWM slice with the backlight on GPIO ${backlight.pin}, and the runtime resets ` +
      `the whole slice when it starts either. Move it, or give the backlight "dimmable": false. ${gpios.nameFree("output", isElsewhere)}`,
  )
}
