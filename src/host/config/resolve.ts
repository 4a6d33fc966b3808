import { readBackpack } from "./backpack.js"
import { DEFAULT_BOARD, findBoard, readBoard } from "./boards.js"
import { Field } from "./field.js"
import { readModule } from "./modules.js"
import { readPins } from "./pins.js"
import { readScreens, readSeconds } from "./screens.js"
import type { Backpack, Config, LevelShifter, ModuleProfile } from "./types.js"

export const CONFIG_FILE_NAME = "devicescript.json"

const KEYS = [
  "$schema",
  "module",
  "board",
  "backpack",
  "pins",
  "levelShifter",
  "rom",
  "timing",
  "repair",
  "backlightSleep",
  "screens",
] as const
const ROMS = ["A00", "A02", "0B", "cyrillic", "ascii"] as const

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
  const backpack = readBackpack(keys.backpack, module)
  const levelShifter = readLevelShifter(keys.levelShifter, module, backpack)
  const config: Config = {
    module,
    board,
    pins: readPins(keys.pins, { module, board, levelShifter, backpack }),
    levelShifter,
    rom: keys.rom.given ? keys.rom.choice("character ROM", ROMS) : (module.rom ?? "A00"),
    timing: keys.timing.given ? keys.timing.choice("timing", ["normal", "slow"]) : "normal",
    repair: keys.repair.boolean(true),
    screens: readScreens(keys.screens, module),
    ...(backpack && { backpack }),
  }
  const backlightSleep = readBacklightSleep(keys.backlightSleep, config)
  return backlightSleep ? { ...config, backlightSleep } : config
}

function readLevelShifter(field: Field, module: ModuleProfile, backpack?: Backpack): LevelShifter {
  const isLowVoltage = module.logicVolts === 3.3
  if (!field.given) return isLowVoltage ? "none" : backpack ? "two-way" : "one-way"
  const shifter = field.choice("level shifter", ["none", "one-way", "two-way"])
  if (isLowVoltage && shifter !== "none") {
    field.fail(`the ${module.name} runs on 3.3 V, and a level shifter would feed it 5 V. Remove this key.`)
  }
  if (backpack && shifter === "one-way") {
    field.fail('I²C lines carry signals both ways, so a backpack needs "two-way". Remove this key.')
  }
  return shifter
}

function readBacklightSleep(field: Field, { module, pins, backpack }: Config): Config["backlightSleep"] {
  if (!field.given) return undefined
  const keys = field.isObject ? field.object(["seconds", "level"]) : undefined
  const seconds = readSeconds(keys?.seconds ?? field, "never to sleep")
  const level = keys?.level.given
    ? keys.level.number("a level from 0 to 1", (share) => share >= 0 && share <= 1)
    : 0
  if (seconds === 0) return undefined
  if (!module.backlight) field.fail(`the ${module.name} has no backlight. Remove this key.`)
  if (!pins.backlight && !backpack) {
    field.fail("no pin switches the backlight. Wire one and name it as pins.backlight, or remove this key.")
  }
  if (level > 0 && !pins.backlight?.dimmable) {
    keys?.level.fail(
      "this backlight is only on or off. Remove this key, or dim it by PWM with pins.backlight.",
    )
  }
  return { seconds, level }
}
