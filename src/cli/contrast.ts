import { type Command, InvalidArgumentError } from "commander"
import type { Contrast } from "../host/display/levels.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { readShare } from "./common/values.js"

export function addContrast(program: Command): void {
  const command = program
    .command("contrast")
    .description("set the contrast")
    .argument("<level>", "0% (palest) to 100% (darkest), or V0 such as 0.5V", parseContrast)
  withDisplayOptions(command).action((contrast: Contrast, flags: DisplayFlags) =>
    useDisplay(flags, (display) => display.contrast(contrast)),
  )
}

function parseContrast(text: string): Contrast {
  const volts = /^(\d*\.?\d+) ?v$/i.exec(text)?.[1]
  const contrast = volts === undefined ? readShare(text) : { volts: Number(volts) }
  if (contrast === undefined)
    throw new InvalidArgumentError("Give 0% to 100%, 0 to 1, or a voltage such as 0.5V.")
  return contrast
}
