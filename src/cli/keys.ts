import type { Command } from "commander"
import { checkCapability } from "../host/display/description.js"
import type { Display } from "../host/display/display.js"
import { LcdError } from "../host/errors.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { stopRequested } from "./common/signals.js"
import { parseWhole } from "./common/values.js"

type KeysFlags = DisplayFlags & { count?: number }

export function addKeys(program: Command): void {
  const command = program
    .command("keys")
    .description("print a key's name at each press, until stopped")
    .option("--count <presses>", "end after this many presses", parseWhole)
    .addHelpText("after", '\nExample:\n  lcd keys | while read -r key; do lcd show "You pressed $key"; done')
  withDisplayOptions(command, 'print {"name","down"} as JSON, also when a key is let go').action(
    (flags: KeysFlags) =>
      useDisplay(flags, (display) => printKeys(display, flags), { ownOutput: true, live: true }),
  )
}

async function printKeys(display: Display, { json, count = Infinity }: KeysFlags): Promise<void> {
  checkCapability(display.info, "guard", "report keys")
  if (display.info.keys.length === 0) {
    throw new LcdError(
      "unsupported",
      "This display has no keys. Name them under pins.keys in devicescript.json, and run `lcd flash`.",
    )
  }
  let presses = 0
  const enough = new Promise<void>((resolve) => {
    if (count === 0) resolve()
    // As after `| head`.
    process.stdout.once("error", () => resolve())
    display.on("key", ({ name, down }) => {
      if (presses === count) return
      if (json || down) console.log(json ? JSON.stringify({ name, down }) : name)
      if (down && ++presses === count) resolve()
    })
  })
  await Promise.race([enough, stopRequested()])
}
