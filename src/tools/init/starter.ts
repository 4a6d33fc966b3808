import { isAbsolute, join, relative, sep } from "node:path"
import { pathToFileURL } from "node:url"
import type { BackpackType } from "../../shared/backpacks.js"
import { controllerCount } from "../../shared/geometry.js"
import { refuse } from "../../host/errors.js"
import { packageRoot } from "../../host/package.js"
import { boards } from "../../host/config/boards.js"
import { freePins } from "../../host/config/gpios.js"
import type { BoardProfile, ModuleProfile } from "../../host/config/types.js"

const EXTRAS = ["backlight", "contrast", "button"] as const

export interface StarterChoices extends Partial<Record<(typeof EXTRAS)[number], boolean>> {
  module: ModuleProfile
  board: BoardProfile
  busBits: 4 | 8
  backpack?: BackpackType
  keys?: string[]
  /** In milliseconds. */
  backlightSleep?: number
}

type PinTable = Record<string, number | number[] | Record<string, number>>

/** The text of a new configuration that will be saved in `folder`. */
export function starterConfig(asked: StarterChoices, folder: string): string {
  const backpack = asked.backpack ?? (asked.module.hasBackpack ? "pcf8574" : undefined)
  // Only a backpack switches the light without a pin of its own.
  const backlight = asked.backlight || (!!asked.backlightSleep && !backpack)
  const choices = { ...asked, backpack, backlight }
  checkChoices(choices)
  const pins = Object.entries(choosePins(choices)).map(
    ([key, gpios]) =>
      `    "${key}": ${JSON.stringify(gpios, null, 1)
        .replace(/\s+/g, " ")
        .replace(/\[ (.*) \]/, "[$1]")}`,
  )
  const sleep = choices.backlightSleep ? `,\n  "backlightSleep": ${choices.backlightSleep / 1000}` : ""
  return `{
  "$schema": ${JSON.stringify(schemaReference(folder))},
  "module": "${choices.module.name}",
  "board": "${choices.board.id}",${choices.backpack ? `\n  "backpack": "${choices.backpack}",` : ""}
  "pins": {
${pins.join(",\n")}
  }${sleep}
}
`
}

function checkChoices(choices: StarterChoices): void {
  const { module, backlight, backlightSleep, backpack, busBits, contrast, keys = [] } = choices
  if (backlight && !module.backlight)
    refuse(
      `${backlightSleep ? "--backlight-sleep" : "--backlight"}: the ${module.name} has no backlight. Leave the flag out.`,
    )
  if (backpack && busBits === 8) refuse("--bus 8: a backpack has four data lines. Leave the flag out.")
  if (backpack && contrast) refuse("--contrast: a backpack has its own potentiometer. Leave the flag out.")
  if (new Set(keys).size < keys.length)
    refuse("--keys: a name is given twice. Give each once, as in --keys up,down.")
}

function choosePins(choices: StarterChoices): PinTable {
  const { module, board, busBits, backpack, keys = [] } = choices
  const lowData = busBits === 8 ? (board.suggested.lowData ?? []) : []
  const bus = backpack ? board.i2c : { ...board.wiring, data: [...lowData, ...board.wiring.data] }
  const extras = EXTRAS.filter((extra) => choices[extra])
  const wishes = extras.map((extra): [string, number | undefined] => [extra, board.suggested[extra]])
  if (!backpack && controllerCount(module) > 1) wishes.unshift(["e2", board.secondEnable])

  const busPins = backpack
    ? board.usable.length - freePins(board, Object.values(board.i2c)).length
    : 2 + busBits
  const needed = busPins + wishes.length + keys.length
  if (needed > board.usable.length) {
    const flags = [
      busBits === 8 && "--bus 8",
      ...extras.map((extra) => `--${extra}`),
      keys.length > 0 && "--keys",
    ]
    const larger = boards.filter((other) => other.usable.length >= needed).map((other) => other.id)
    refuse(
      `${flags.filter(Boolean).join(" ")}: that takes ${needed} pins, and ${board.id} has ${board.usable.length} to spare. ` +
        `Ask for less${larger.length > 0 ? `, or choose one of ${larger.join(", ")}` : ""}.`,
    )
  }

  const taken = Object.values(bus).flat()
  const wished = wishes.flatMap(([, gpio]) => gpio ?? [])
  /** The wished pin if it is free, or else one that no other line wishes for. */
  const take = (wish?: number): number => {
    const gpio =
      wish !== undefined && !taken.includes(wish) ? wish : freePins(board, [...taken, ...wished])[0]
    taken.push(gpio)
    return gpio
  }
  return {
    ...bus,
    ...Object.fromEntries(wishes.map(([key, wish]) => [key, take(wish)])),
    ...(keys.length > 0 && { keys: Object.fromEntries(keys.map((name) => [name, take()])) }),
  }
}

/** Relative where the package lies under the folder, so that the file can be committed and shared. */
function schemaReference(folder: string): string {
  const schema = join(packageRoot, "docs", "devicescript.schema.json")
  const path = relative(folder, schema)
  const isInside = !path.startsWith("..") && !isAbsolute(path)
  return isInside ? `./${path.split(sep).map(encodeURIComponent).join("/")}` : pathToFileURL(schema).href
}
