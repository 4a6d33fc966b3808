import { isAbsolute, join, relative, sep } from "node:path"
import { pathToFileURL } from "node:url"
import { refuse } from "../../host/errors.js"
import { packageRoot } from "../../host/package.js"
import { boards } from "../../host/config/boards.js"
import { freePins } from "../../host/config/gpios.js"
import type { BoardProfile, ModuleProfile } from "../../host/config/types.js"

const EXTRAS = ["backlight", "contrast", "button"] as const
const CONTROL_LINES = 2

export interface StarterChoices extends Partial<Record<(typeof EXTRAS)[number], boolean>> {
  module: ModuleProfile
  board: BoardProfile
  busBits: 4 | 8
}

/** The text of a new configuration that will be saved in `folder`. */
export function starterConfig(choices: StarterChoices, folder: string): string {
  const pins = Object.entries(choosePins(choices)).map(
    ([key, gpios]) => `    "${key}": ${JSON.stringify(gpios).replaceAll(",", ", ")}`,
  )
  return `{
  "$schema": ${JSON.stringify(schemaReference(folder))},
  "module": "${choices.module.name}",
  "board": "${choices.board.id}",
  "pins": {
${pins.join(",\n")}
  }
}
`
}

function choosePins(choices: StarterChoices): Record<string, number | number[]> {
  const { module, board, busBits } = choices
  if (choices.backlight && !module.backlight) {
    refuse(`--backlight: the ${module.name} has no backlight. Leave the flag out.`)
  }
  const extras = EXTRAS.filter((extra) => choices[extra])
  const needed = CONTROL_LINES + busBits + extras.length
  if (needed > board.usable.length) {
    const flags = [...(busBits === 8 ? ["--bus 8"] : []), ...extras.map((extra) => `--${extra}`)]
    const larger = boards.filter((other) => other.usable.length >= needed).map((other) => other.id)
    refuse(
      `${flags.join(" ")}: that takes ${needed} pins, and ${board.id} has ${board.usable.length} to spare. ` +
        `Ask for less, or choose one of ${larger.join(", ")}.`,
    )
  }

  const { rs, e } = board.wiring
  const data = [...(busBits === 8 ? (board.suggested.lowData ?? []) : []), ...board.wiring.data]
  const pins: Record<string, number | number[]> = { rs, e, data }
  for (const extra of extras) {
    pins[extra] = board.suggested[extra] ?? freePins(board, Object.values(pins).flat())[0]
  }
  return pins
}

/** Relative where the package lies under the folder, so that the file can be committed and shared. */
function schemaReference(folder: string): string {
  const schema = join(packageRoot, "docs", "devicescript.schema.json")
  const path = relative(folder, schema)
  const isInside = !path.startsWith("..") && !isAbsolute(path)
  return isInside ? `./${path.split(sep).map(encodeURIComponent).join("/")}` : pathToFileURL(schema).href
}
