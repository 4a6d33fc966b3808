import type { Field } from "./field.js"
import type { BacklightPin, BoardProfile, Config, LevelShifter, ModuleProfile, Pins } from "./types.js"

const PIN_KEYS = ["rs", "e", "data", "rw", "backlight", "contrast", "button"] as const
const PIN_NAME = /^(?:GPIO|GP|IO)?[ _]?(\d{1,3})$/i

/** A line's use of a GPIO. One that comes from the board's default wiring has no field. */
interface Claim {
  gpio: number
  owner: string
  field?: Field
}

/** Every GPIO that the configuration uses. */
export function runtimePins({ pins }: Pick<Config, "pins">): number[] {
  const all = [pins.rs, pins.e, ...pins.data, pins.rw, pins.backlight?.pin, pins.contrast, pins.button]
  return all.filter((gpio) => gpio !== undefined)
}

export function freePins(board: BoardProfile, taken: readonly number[]): number[] {
  return board.usable.map((pin) => pin.gpio).filter((gpio) => !taken.includes(gpio))
}

/** The RP2040 has eight slices of two outputs, so GPIO 0, 1, 16 and 17 share the first. */
function sharePwmSlice(board: BoardProfile, first: number, second: number): boolean {
  return board.chip === "rp2040" && ((first >> 1) & 7) === ((second >> 1) & 7)
}

export function readPins(
  field: Field,
  module: ModuleProfile,
  board: BoardProfile,
  shifter: LevelShifter,
): Pins {
  const keys = field.object(PIN_KEYS)
  if (keys.rw.given && shifter !== "two-way") {
    keys.rw.fail(
      "on a read the module drives 5 V into the GPIOs, which take 3.3 V. Fit a two-way level shifter and " +
        'state "levelShifter": "two-way", or remove this key and tie R/W to ground.',
    )
  }
  if (keys.backlight.given && !module.backlight) {
    keys.backlight.fail(`the ${module.name} has no backlight. Remove this key.`)
  }

  const claims: Claim[] = []
  const claim = (pin: Field): number => {
    const gpio = readGpio(pin, board)
    claims.push({ gpio, owner: pin.path, field: pin })
    return gpio
  }
  // Defaults go first, so that a clash is blamed on the key that the file does have.
  const claimDefault = (key: Field, gpio: number): number => {
    claims.unshift({ gpio, owner: `${key.path} in the board's default wiring` })
    return gpio
  }

  const pins: Pins = {
    rs: keys.rs.given ? claim(keys.rs) : claimDefault(keys.rs, board.wiring.rs),
    e: keys.e.given ? claim(keys.e) : claimDefault(keys.e, board.wiring.e),
    data: keys.data.given
      ? dataFields(keys.data).map(claim)
      : board.wiring.data.map((gpio) => claimDefault(keys.data, gpio)),
  }
  if (keys.rw.given) pins.rw = claim(keys.rw)
  if (keys.backlight.given) pins.backlight = readBacklight(keys.backlight, claim)
  if (keys.contrast.given) pins.contrast = claim(keys.contrast)
  if (keys.button.given) pins.button = claim(keys.button)

  const free = freePins(board, runtimePins({ pins }))
  checkClaims(claims, board, free, keys.button)
  checkPwmSlices(pins, board, free, keys.contrast)
  return pins
}

function readGpio(field: Field, board: BoardProfile): number {
  const what = 'a GPIO number such as 16 or "GP16"'
  const name = field.folded?.toUpperCase()
  if (name === undefined) return field.number(what, (gpio) => Number.isInteger(gpio) && gpio >= 0)
  const digits = PIN_NAME.exec(name)?.[1]
  if (digits) return Number(digits)
  // D4 is GPIO 4 on some boards and GPIO 6 on others, so a file may not use such a name.
  const labelled = board.usable.find((pin) => pin.label === name)
  if (labelled) field.fail(`pins go by GPIO number. For ${name} on ${board.id}, write ${labelled.gpio}.`)
  return field.expected(what)
}

function dataFields(field: Field): Field[] {
  const what = "a list of 4 pins (DB4 to DB7) or 8 (DB0 to DB7)"
  const fields = field.list(what)
  if (fields.length !== 4 && fields.length !== 8) field.fail(`expected ${what}, but it has ${fields.length}.`)
  return fields
}

function readBacklight(field: Field, claim: (pin: Field) => number): BacklightPin {
  if (!field.isObject) return { pin: claim(field), activeLow: false, dimmable: true }
  const { pin, activeLow, dimmable } = field.object(["pin", "activeLow", "dimmable"])
  return { pin: claim(pin), activeLow: activeLow.boolean(false), dimmable: dimmable.boolean(true) }
}

function checkClaims(claims: Claim[], board: BoardProfile, free: number[], button: Field): void {
  const owners = new Map<number, string>()
  for (const { gpio, owner, field } of claims) {
    const rival = owners.get(gpio)
    const obstacle = rival ? `already used by ${rival}` : boardObstacle(board, gpio, field === button)
    if (obstacle) field?.fail(`GPIO ${gpio} is ${obstacle}. ${nameFree(board, free, field === button)}`)
    owners.set(gpio, owner)
  }
}

function boardObstacle(board: BoardProfile, gpio: number, isButton: boolean): string | undefined {
  if (board.usable.some((pin) => pin.gpio === gpio)) return undefined
  const reason = board.keepOff.find((group) => group.gpios.includes(gpio))?.reason
  if (!reason) return `not among the pins that the DeviceScript runtime offers on ${board.id}`
  if (isButton && reason === "input-only")
    return `without the internal pull-up that a button needs on ${board.id}`
  return `${reason} on ${board.id}`
}

function nameFree(board: BoardProfile, free: number[], isButton = false): string {
  if (free.length > 0) return `Free ${isButton ? "pins" : "outputs"}: ${free.join(", ")}.`
  return `No pin is free: ${board.id} has only ${freePins(board, []).join(", ")}.`
}

function checkPwmSlices(
  { backlight, contrast }: Pins,
  board: BoardProfile,
  free: number[],
  field: Field,
): void {
  if (!backlight?.dimmable || contrast === undefined || !sharePwmSlice(board, backlight.pin, contrast)) return
  const elsewhere = free.filter((gpio) => !sharePwmSlice(board, backlight.pin, gpio))
  field.fail(
    `GPIO ${contrast} shares a PWM slice with the backlight on GPIO ${backlight.pin}, and the runtime resets ` +
      `the whole slice when it starts either. Move it, or give the backlight "dimmable": false. ${nameFree(board, elsewhere)}`,
  )
}
