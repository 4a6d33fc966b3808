import { type Command, InvalidArgumentError } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { readShare } from "./common/values.js"

export function addBacklight(program: Command): void {
  const command = program
    .command("backlight")
    .description("switch or dim the backlight")
    .argument("<level>", "on, off, or a level such as 40%", parseLevel)
    .addHelpText("after", "\nExample:\n  lcd backlight 40%")
  withDisplayOptions(command).action((level: number, flags: DisplayFlags) =>
    useDisplay(flags, (display) => display.backlight(level)),
  )
}

function parseLevel(text: string): number {
  const word = ["off", "on"].indexOf(text.trim().toLowerCase())
  const level = word < 0 ? readShare(text) : word
  if (level === undefined) throw new InvalidArgumentError("Give on, off, 0% to 100%, or 0 to 1.")
  return level
}
