import { type Command, InvalidArgumentError } from "commander"
import type { Contrast } from "../host/display/levels.js"
import { readNumber } from "../host/text/numbers.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { readShare } from "./common/values.js"

export function addContrast(program: Command): void {
  const command = program
    .command("contrast")
    .description("set the contrast")
    .argument("<level>", "0% (palest) to 100% (darkest), or V0 such as 0.5V", parseContrast)
    .addHelpText("after", "\nExample:\n  lcd contrast 70%")
  withDisplayOptions(command).action((contrast: Contrast, flags: DisplayFlags) =>
    useDisplay(flags, (display) => display.contrast(contrast)),
  )
}

function parseContrast(text: string): Contrast {
  const volts = /v\s*$/i.test(text) ? readNumber(text.trim().slice(0, -1)) : NaN
  const contrast = volts >= 0 ? { volts } : readShare(text)
  if (contrast === undefined)
    throw new InvalidArgumentError("Give 0% to 100%, 0 to 1, or a voltage such as 0.5V.")
  return contrast
}
