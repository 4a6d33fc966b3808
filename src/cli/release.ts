import type { Command } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addRelease(program: Command): void {
  const command = program
    .command("release")
    .description("end an alert, and hand the display back to the board's own screens")
    .option("--alert", "only end the alert")
    .addHelpText("after", "\nExample:\n  lcd release")
  withDisplayOptions(command).action((flags: DisplayFlags & { alert?: boolean }) =>
    useDisplay(flags, (display) => (flags.alert ? display.dismiss() : display.release())),
  )
}
