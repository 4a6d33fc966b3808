import type { Command } from "commander"
import { useDisplay, warn } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { parseWhole } from "./common/values.js"

export function addTail(program: Command): void {
  const command = program
    .command("tail")
    .description("scroll the lines of standard input, as a terminal does")
    .option(
      "--row <number>",
      "keep the newest line in this row, counted from 0, and leave the others",
      parseWhole,
    )
    .option("--encoding <name>", "of standard input (default: UTF-8, or what its mark says)")
    .addHelpText("after", "\nExample:\n  journalctl -f -o cat | lcd tail --row 1")
  withDisplayOptions(command).action(async (flags: DisplayFlags & { row?: number; encoding?: string }) => {
    const { tail } = await import("../host/display/tail.js")
    const options = { row: flags.row, encoding: flags.encoding, onWarning: warn }
    await useDisplay(flags, (display) => tail(display, process.stdin, options), { live: true })
  })
}
