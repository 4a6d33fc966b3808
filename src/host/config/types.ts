import type { BackpackType } from "../../shared/backpacks.js"
import type { Geometry } from "../../shared/geometry.js"
import type { RomName } from "../../shared/roms/index.js"

/** CSS colours of a module's screen. */
export interface GlassColours {
  /** With the backlight full on, or by daylight where there is none. */
  lit: string
  unlit: string
  pixel: string
  /** A negative-mode LCD lights its pixels, so they fade with the backlight. */
  negative: boolean
}

export interface ModuleProfile extends Geometry {
  /** A part number such as `NHD-0224WH-ATDI-JT`, or a size such as `20x4` or `16x1-split`. */
  name: string
  /** Absent on a 5 V module. */
  logicVolts?: 3.3
  /** Its name says that it comes with an I²C backpack. */
  hasBackpack?: boolean
  /** The ROM that its part number names. */
  rom?: RomName
  contrastVolts: number
  /** Absent on a module without one. */
  backlight?: { volts: number; milliamps: number }
  colours: GlassColours
  /** Absent on a plain size, whose contrast and backlight figures are cautious guesses. */
  part?: { supplyVolts: [min: number, max: number]; dualRowHeader?: boolean }
}

export type Chip = "rp2040" | "esp32" | "esp32s2" | "esp32s3" | "esp32c3"

export interface BoardPin {
  gpio: number
  /** As the board or its pin-out card names it. */
  label: string
  /** Its position, on a board whose header is numbered. */
  header?: number
}

/** A file in boards/. */
export interface BoardProfile {
  /** DeviceScript's own name for the board. */
  id: string
  name: string
  chip: Chip
  /** The default 4-bit wiring. */
  wiring: { rs: number; e: number; data: number[] }
  /** The default for a 40x4's `e2`. */
  secondEnable: number
  /** The default wiring of a backpack. */
  i2c: { sda: number; scl: number }
  /** Where the other lines can go beside that wiring. `lowData` is DB0 to DB3. */
  suggested: { lowData?: number[]; rw?: number; backlight?: number; contrast?: number; button?: number }
  /** Names of the supply pins. */
  power: { fiveVolts: string; threeVolts: string; ground: string }
  /** Listed by the stock runtime, able to drive and to pull up, and needed for nothing else. */
  usable: BoardPin[]
  /** Each reason completes "GPIO 2 is …". */
  keepOff: { gpios: number[]; reason: string }[]
}

export type LevelShifter = "none" | "one-way" | "two-way"

export interface BacklightPin {
  pin: number
  activeLow: boolean
  dimmable: boolean
}

export interface Backpack {
  type: BackpackType
  /** Absent where the firmware is to find it. */
  address?: number
  khz: number
}

/** GPIO numbers. With a backpack, `rs`, `e` and `data` are the bits of its port instead. */
export interface Pins {
  rs: number
  e: number
  /** The enable of a 40x4's second controller. */
  e2?: number
  /** DB4 to DB7, or DB0 to DB7. */
  data: number[]
  rw?: number
  backlight?: BacklightPin
  contrast?: number
  button?: number
  /** Push buttons to ground, by name. */
  keys?: Record<string, number>
  /** With a backpack only. */
  sda?: number
  scl?: number
}

export interface ScreenRowConfig {
  /** May hold one `{uptime}`, and any `{value NAME WIDTH}`. */
  text: string
  align?: "left" | "center" | "right"
  marquee?: boolean
  stepMs?: number
}

export interface ScreenConfig {
  rows: ScreenRowConfig[]
  /** 0 stays until the button is pressed. */
  seconds: number
}

/** A devicescript.json, checked and with every default filled in. */
export interface Config {
  module: ModuleProfile
  board: BoardProfile
  pins: Pins
  levelShifter: LevelShifter
  rom: RomName
  timing: "normal" | "slow"
  repair: boolean
  screens: ScreenConfig[]
  /** Absent on the parallel bus. */
  backpack?: Backpack
  /** After this long with no key, alert or new level, the backlight falls to `level`, from 0 to 1. */
  backlightSleep?: { seconds: number; level: number }
}
