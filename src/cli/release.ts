import type { Command } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addRelease(program: Command): void {
  const command = program.command("release").description("hand the display back to the board's own screens")
  withDisplayOptions(command).action((flags: DisplayFlags) =>
    useDisplay(flags, (display) => display.release()),
  )
}
