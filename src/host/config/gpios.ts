import type { Field } from "./field.js"
import type { BoardProfile } from "./types.js"

const PIN_NAME = /^(?:GPIO|GP|IO)?[ _]?(\d{1,3})$/i

type Use = "output" | "button" | "i2c"

/** A line's use of a GPIO. One that comes from the board's default wiring has no field. */
interface Claim {
  gpio: number
  owner: string
  use: Use
  field?: Field
}

export function freePins(board: BoardProfile, taken: readonly number[]): number[] {
  return board.usable.map((pin) => pin.gpio).filter((gpio) => !taken.includes(gpio))
}

/** Collects the GPIOs that a configuration asks for, and then refuses any that it cannot have. */
export class GpioClaims {
  private readonly claims: Claim[] = []

  constructor(private readonly board: BoardProfile) {}

  claim(field: Field, use: Use = "output"): number {
    const gpio = readGpio(field, this.board)
    this.claims.push({ gpio, owner: field.path, use, field })
    return gpio
  }

  claimOr(field: Field, fallback: number, use: Use = "output"): number {
    if (field.given) return this.claim(field, use)
    // Defaults go first, so that a clash is blamed on the key that the file does have.
    this.claims.unshift({ gpio: fallback, owner: `${field.path} in the board's default wiring`, use })
    return fallback
  }

  check(): void {
    const owners = new Map<number, string>()
    for (const { gpio, owner, use, field } of this.claims) {
      const rival = owners.get(gpio)
      const obstacle = rival ? `already used by ${rival}` : boardObstacle(this.board, gpio, use)
      if (obstacle) field?.fail(`GPIO ${gpio} is ${obstacle}. ${this.nameFree(use)}`)
      owners.set(gpio, owner)
    }
  }

  nameFree(use: Use, suits: (gpio: number) => boolean = () => true): string {
    const { board } = this
    const taken = this.claims.map(({ gpio }) => gpio)
    const free = freePins(board, taken).filter(suits)
    if (free.length > 0) return `Free ${use === "output" ? "outputs" : "pins"}: ${free.join(", ")}.`
    return `No pin is free: ${board.id} has only ${freePins(board, []).join(", ")}.`
  }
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

function boardObstacle(board: BoardProfile, gpio: number, use: Use): string | undefined {
  if (board.usable.some((pin) => pin.gpio === gpio)) return undefined
  // Pins that the runtime keeps for its I²C bus are free for just that.
  if (use === "i2c" && (gpio === board.i2c.sda || gpio === board.i2c.scl)) return undefined
  const reason = board.keepOff.find((group) => group.gpios.includes(gpio))?.reason
  if (!reason) return `not among the pins that the DeviceScript runtime offers on ${board.id}`
  if (use === "button" && reason === "input-only")
    return `without the internal pull-up that a button needs on ${board.id}`
  return `${reason} on ${board.id}`
}
