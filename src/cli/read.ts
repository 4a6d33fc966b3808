import type { Command } from "commander"
import type { Display } from "../host/display/display.js"
import { useDisplay, warn } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

type ReadFlags = DisplayFlags & { underAlert?: boolean }

const SOURCES = {
  controller: "Read from the controller.",
  copy: "Read from the firmware's copy, since R/W is not wired.",
}

export function addRead(program: Command): void {
  const command = program
    .command("read")
    .description("print what the screen shows")
    .option("--under-alert", "print what an alert covers")
    .addHelpText("after", "\nExample:\n  lcd read --json")
  withDisplayOptions(command, "print the text, the codes and their source as JSON").action(
    (flags: ReadFlags) => useDisplay(flags, (display) => read(display, flags), { ownOutput: true }),
  )
}

async function read(display: Display, { json, underAlert }: ReadFlags): Promise<void> {
  const reading = await display.read({ underAlert })
  if (reading.savedScreenProblem) warn(reading.savedScreenProblem)
  if (json) return console.log(JSON.stringify(reading))
  console.log(reading.text.map((row) => row.trimEnd()).join("\n"))
  // On standard error, so that a script gets only the rows.
  console.error(
    underAlert && reading.alert
      ? "Read from the firmware's copy, beneath an alert."
      : SOURCES[reading.source],
  )
}
