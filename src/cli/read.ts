import type { Command } from "commander"
import type { Display } from "../host/display/display.js"
import { useDisplay, warn } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

const SOURCES = {
  controller: "Read from the controller.",
  copy: "Read from the firmware's copy, since R/W is not wired.",
}

export function addRead(program: Command): void {
  const command = program.command("read").description("print the screen")
  withDisplayOptions(command, "print the text, the codes and their source as JSON").action(
    (flags: DisplayFlags) => useDisplay(flags, (display) => read(display, flags), { ownOutput: true }),
  )
}

async function read(display: Display, { json }: DisplayFlags): Promise<void> {
  const reading = await display.read()
  if (reading.savedScreenProblem) warn(reading.savedScreenProblem)
  if (json) return console.log(JSON.stringify(reading))
  console.log(reading.text.map((row) => row.trimEnd()).join("\n"))
  // On standard error, so that a script gets only the rows.
  console.error(SOURCES[reading.source])
}
