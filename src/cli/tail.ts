import type { Command } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addTail(program: Command): void {
  const command = program
    .command("tail")
    .description("scroll the lines of standard input, as a terminal does")
    .option("--encoding <name>", "of standard input (default: UTF-8, or what its mark says)")
  withDisplayOptions(command).action(async (flags: DisplayFlags & { encoding?: string }) => {
    const { tail } = await import("../host/display/tail.js")
    await useDisplay(flags, (display) => tail(display, process.stdin, flags), { live: true })
  })
}
