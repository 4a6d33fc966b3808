import type { BoardProfile, Config, ModuleProfile } from "../../host/config/index.js"

/** The module's pins from 1. Each of the five Newhaven datasheets gives this order. */
export const MODULE_PINS = [
  ...["VSS", "VDD", "V0", "RS", "R/W", "E"],
  ...["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"],
  ...["LED+", "LED-"],
]

const CHANNELS = 8

/** A way through a level shifter, by that chip's pin numbers. */
type Channel = { chip: string; boardSide: number; moduleSide: number }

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
  lines: Wire[]
  /** Where the chip's other pins go. */
  ties: { pins: number[]; to: string }[]
}

export interface BusWiring {
  lines: Wire[]
  shifters: Shifter[]
}

/** A module without a backlight stops at 14. */
export function modulePins(module: ModuleProfile): string[] {
  return MODULE_PINS.filter((name) => module.backlight || !name.startsWith("LED"))
}

export function planBus({ pins, levelShifter, board }: Config): BusWiring {
  const control: Wire[] = [
    { name: "RS", gpio: pins.rs },
    ...(pins.rw === undefined ? [] : [{ name: "R/W", gpio: pins.rw }]),
    { name: "E", gpio: pins.e },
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
  return { lines: shifters.flatMap((shifter) => shifter.lines), shifters }
}

/** E must rest low while the board starts, and so must R/W, which turns the bus around. */
export function needsPullDown(line: Wire): boolean {
  return line.name === "E" || line.name === "R/W"
}

export function boardPinName(board: BoardProfile, gpio: number): string {
  const { label, header } = board.usable.find((pin) => pin.gpio === gpio)!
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
    lines: lines.map((line, index) => ({ ...line, channel: channel(index) })),
    ties: [
      { pins: [1, 20], to: "5 V" },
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
    lines: lines.map((line, index) => ({ ...line, channel: channel(index) })),
    ties: [
      { pins: [1], to: "5 V" },
      { pins: [23, 24], to: "3.3 V" },
      ...(direction ? [{ pins: [2], to: direction }] : []),
      { pins: grounded.sort((first, second) => first - second), to: "ground" },
    ],
  }
}

function spareChannels(lines: Wire[], channel: (index: number) => Channel): Channel[] {
  return Array.from({ length: CHANNELS - lines.length }, (_, index) => channel(lines.length + index))
}
