import type { BoardProfile, Config } from "../../host/config/index.js"

const CHANNELS = 8

/** A chip's pin has a number, and that of a ready-made board a printed name. */
type Pin = number | string

/** A way through a level shifter. */
type Channel = { chip: string; boardSide: Pin; moduleSide: Pin }

/** A logic line from the board to the module. */
export interface Wire {
  name: string
  gpio: number
  channel?: Channel
}

export interface Shifter {
  /** U1 or U2. */
  chip: string
  part: string
  /** Absent on a ready-made board. */
  pinCount?: number
  lines: Wire[]
  /** Where the other pins go. `decoupled` is the supply pin that gets a capacitor. */
  ties: { pins: Pin[]; to: string; decoupled?: number }[]
}

export interface BusWiring {
  lines: Wire[]
  shifters: Shifter[]
}

export function planBus({ pins, levelShifter, board, backpack }: Config): BusWiring {
  if (backpack) {
    const lines = [
      { name: "SDA", gpio: pins.sda! },
      { name: "SCL", gpio: pins.scl! },
    ]
    return levelShifter === "none" ? { lines, shifters: [] } : shifted([i2cShifter("U1", lines)])
  }
  const control: Wire[] = [
    { name: "RS", gpio: pins.rs },
    ...(pins.rw === undefined ? [] : [{ name: "R/W", gpio: pins.rw }]),
    { name: pins.e2 === undefined ? "E" : "E1", gpio: pins.e },
    ...(pins.e2 === undefined ? [] : [{ name: "E2", gpio: pins.e2 }]),
  ]
  const data = pins.data.map((gpio, index) => ({ name: `DB${8 - pins.data.length + index}`, gpio }))
  const lines = [...control, ...data]
  if (levelShifter === "none") return { lines, shifters: [] }

  let shifters: Shifter[]
  if (levelShifter === "two-way") {
    const direction = pins.rw === undefined ? undefined : boardPinName(board, pins.rw)
    shifters = [oneWay("U1", control), twoWay("U2", data, direction)]
  } else {
    shifters = lines.length > CHANNELS ? [oneWay("U1", control), oneWay("U2", data)] : [oneWay("U1", lines)]
  }
  return shifted(shifters)
}

function shifted(shifters: Shifter[]): BusWiring {
  return { lines: shifters.flatMap((shifter) => shifter.lines), shifters }
}

/** E must rest low while the board starts, and so must R/W, which turns the bus around. */
export function needsPullDown(line: Wire): boolean {
  return ["E", "E1", "E2", "R/W"].includes(line.name)
}

export function boardPinName(board: BoardProfile, gpio: number): string {
  // The pins that a runtime keeps for I²C are not among the usable ones.
  const { label = `IO${gpio}`, header } = board.usable.find((pin) => pin.gpio === gpio) ?? {}
  if (header) return `${label} (pin ${header})`
  return label.endsWith(`IO${gpio}`) ? label : `${label} (GPIO ${gpio})`
}

export function describeTies({ ties }: Shifter): string[] {
  return ties.map(({ pins, to }) => `${to} to ${pins.length > 1 ? "pins" : "pin"} ${pins.join(", ")}`)
}

/** A1 to A8 are pins 2 to 9, B1 to B8 are 18 down to 11. DIR (1) high drives B; OE (19) is active low. */
function oneWay(chip: string, lines: Wire[]): Shifter {
  const channel = (index: number): Channel => ({ chip, boardSide: 2 + index, moduleSide: 18 - index })
  const spareInputs = spareChannels(lines, channel).map((spare) => spare.boardSide)
  return {
    chip,
    part: "74AHCT245",
    pinCount: 20,
    lines: lines.map((line, index) => ({ ...line, channel: channel(index) })),
    ties: [
      { pins: [1, 20], to: "5 V", decoupled: 20 },
      { pins: [...spareInputs, 10, 19], to: "ground" },
    ],
  }
}

/**
 * A1 to A8 (pins 3 to 10) are the 5 V side, B1 to B8 (21 down to 14) the 3.3 V side.
 * DIR (2) high drives B, so R/W steers it with no inverter.
 */
function twoWay(chip: string, lines: Wire[], direction: string | undefined): Shifter {
  const channel = (index: number): Channel => ({ chip, boardSide: 21 - index, moduleSide: 3 + index })
  // Either end of a spare channel is an input at times. With both grounded, it only ever drives low into ground.
  const spareEnds = spareChannels(lines, channel).flatMap((spare) => [spare.boardSide, spare.moduleSide])
  const grounded = [...spareEnds, 11, 12, 13, 22, ...(direction ? [] : [2])]
  return {
    chip,
    part: "74LVC4245A",
    pinCount: 24,
    lines: lines.map((line, index) => ({ ...line, channel: channel(index) })),
    ties: [
      { pins: [1], to: "5 V", decoupled: 1 },
      { pins: [23, 24], to: "3.3 V", decoupled: 24 },
      ...(direction ? [{ pins: [2], to: direction }] : []),
      { pins: grounded.sort((first, second) => Number(first) - Number(second)), to: "ground" },
    ],
  }
}

function i2cShifter(chip: string, lines: Wire[]): Shifter {
  const channel = (number: number): Channel => ({ chip, boardSide: `LV${number}`, moduleSide: `HV${number}` })
  return {
    chip,
    part: "I²C level shifter",
    lines: lines.map((line, index) => ({ ...line, channel: channel(index + 1) })),
    ties: [
      { pins: ["HV"], to: "5 V" },
      { pins: ["LV"], to: "3.3 V" },
      { pins: ["GND"], to: "ground" },
    ],
  }
}

function spareChannels(lines: Wire[], channel: (index: number) => Channel): Channel[] {
  return Array.from({ length: CHANNELS - lines.length }, (_, index) => channel(lines.length + index))
}
