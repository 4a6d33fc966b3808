import { DEFAULT_BOARD, findBoard, readBoard } from "./boards.js"
import { Field } from "./field.js"
import { readModule } from "./modules.js"
import { readPins } from "./pins.js"
import { readScreens } from "./screens.js"
import type { Config } from "./types.js"

export const CONFIG_FILE_NAME = "devicescript.json"

const KEYS = [
  "$schema",
  "module",
  "board",
  "pins",
  "levelShifter",
  "rom",
  "timing",
  "repair",
  "screens",
] as const

/** Checks parsed JSON and fills in the defaults. `overrides` stand in for the keys of the same name. */
export function resolveConfig(
  json: unknown,
  source = CONFIG_FILE_NAME,
  overrides: Partial<Pick<Config, "module" | "board">> = {},
): Config {
  const keys = new Field(json, source).object(KEYS)
  if (keys.$schema.given) keys.$schema.text()
  const module = overrides.module ?? readModule(keys.module)
  const board = overrides.board ?? (keys.board.given ? readBoard(keys.board) : findBoard(DEFAULT_BOARD))
  const levelShifter = keys.levelShifter.given
    ? keys.levelShifter.choice("level shifter", ["none", "one-way", "two-way"])
    : "one-way"
  return {
    module,
    board,
    pins: readPins(keys.pins, module, board, levelShifter),
    levelShifter,
    rom: keys.rom.given ? keys.rom.choice("character ROM", ["A00", "A02", "0B"]) : "A00",
    timing: keys.timing.given ? keys.timing.choice("timing", ["normal", "slow"]) : "normal",
    repair: keys.repair.boolean(true),
    screens: readScreens(keys.screens, module),
  }
}
