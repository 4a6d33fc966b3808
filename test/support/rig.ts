import assert from "node:assert/strict"
import type { TestContext } from "node:test"
import { connect, type ConnectOptions, resolveConfig } from "../../src/host/index.js"
import { romCharacter } from "../../src/host/text/index.js"
import { type BoardOptions, cellDots, emulatedPico, SimulatedBoard } from "../../src/sim/index.js"

export const LONG = Boolean(process.env.NIBBLE_LCD_LONG)
/** Set by .ci/run, for the forms of tests that are too slow for `npm test`. */
export const FULL = LONG || Boolean(process.env.NIBBLE_LCD_FULL)

const { NIBBLE_LCD_PICO_RUNTIME: runtime, NIBBLE_LCD_PICO_BOOT_ROM: bootRom } = process.env
export const picoFiles = runtime && bootRom ? { runtime, bootRom } : undefined
export const needsPico = {
  skip: !picoFiles && "the emulated Pico needs NIBBLE_LCD_PICO_RUNTIME and NIBBLE_LCD_PICO_BOOT_ROM",
}

export type Kind = "vm" | "pico"

export const MACHINES: { kind: Kind; name: string; options: { skip?: string | false } }[] = [
  { kind: "vm", name: "in the VM", options: {} },
  { kind: "pico", name: "on the emulated Pico", options: needsPico },
]

export const BACKPACK_TYPES = ["pcf8574", "lcm1602", "mjkdz", "mcp23008"] as const

/** The machines, and each again behind a backpack. All but `name` and `options` is for `rig` and `makeBoard`. */
export const MACHINES_AND_BACKPACKS: ((typeof MACHINES)[number] & { backpack?: string })[] = [
  ...MACHINES,
  ...BACKPACK_TYPES.slice(0, FULL ? undefined : 1).flatMap((backpack) =>
    MACHINES.map((machine) => ({
      ...machine,
      backpack,
      name: `behind a ${backpack} backpack ${machine.name}`,
    })),
  ),
]

export const EIGHT_BIT = [6, 7, 8, 9, 18, 19, 20, 21]
/** Every optional pin, so that most tests share one compiled program. */
export const FULLY_WIRED = {
  module: "24x2",
  levelShifter: "two-way",
  pins: { rw: 22, backlight: 15, contrast: 13 },
}

export const TWO_HALVES = { module: "40x4", levelShifter: "two-way", pins: { rw: 22 } }

export interface RigOptions extends BoardOptions {
  kind?: Kind
  /** The contents of a devicescript.json. Default: a plain 24x2. */
  json?: object
  /** A type, which is added to `json`. */
  backpack?: string
  usbHost?: boolean
  /** Sees the board before it has power. */
  before?: (board: SimulatedBoard) => void
}

export async function makeBoard({ kind = "vm", json = { module: "24x2" }, ...options }: RigOptions = {}) {
  const config = resolveConfig(options.backpack ? { ...json, backpack: options.backpack } : json)
  const machine = kind === "pico" ? await emulatedPico(config, picoFiles!, options) : undefined
  const board = new SimulatedBoard({ config, machine, ...options })
  options.before?.(board)
  return board
}

/** A board with the library connected. At its end the test fails on any panic, and on any violation unless `faults`. */
export async function rig(
  t: TestContext,
  options: RigOptions & { faults?: boolean; connect?: ConnectOptions } = {},
) {
  const board = await makeBoard(options)
  const lcd = await connect({ port: board, ...options.connect })
  t.after(async () => {
    await lcd.close()
    assert.deepEqual(board.panics, [], board.log.join("\n"))
    if (!options.faults) assert.deepEqual(board.module.violations, [])
  })
  return { board, lcd, module: board.module }
}

/** The model's visible memory without trailing blanks. A glyph reads as its slot in a circle: ⓪ to ⑦. */
export function glass(board: SimulatedBoard): string[] {
  const characterOf = (code: number) =>
    code < 16 ? "⓪①②③④⑤⑥⑦"[code & 7] : romCharacter(board.config.rom, code)
  return board.module.state().visible.map((codes) => codes.map(characterOf).join("").trimEnd())
}

/** Every dot of the glass, whichever slot draws it. */
export function dots(board: SimulatedBoard) {
  const state = board.module.state()
  return state.visible.map((codes, row) =>
    codes.map((_, column) => cellDots(state, row, column, board.config.rom)),
  )
}

/** What the controller executes from now on. */
export function record(board: SimulatedBoard) {
  const operations: { timeNs: number; kind: string; value: number }[] = []
  board.module.onOperation = (operation) => void operations.push(operation)
  return operations
}
