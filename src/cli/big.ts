import { type Command, Option } from "commander"
import { LcdError } from "../host/errors.js"
import type { Align } from "../host/text/index.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addBig(program: Command): void {
  const command = program
    .command("big")
    .description("show digits two rows high")
    .argument("<digits>", "such as 12:30 or 21.5")
    .addOption(
      new Option("--align <side>", "where they go").choices(["left", "center", "right"]).default("center"),
    )
    .addHelpText("after", '\nExample:\n  lcd big "$(date +%H:%M)"')
  withDisplayOptions(command).action(showBig)
}

async function showBig(digits: string, flags: DisplayFlags & { align: Align }): Promise<void> {
  const { bigDigits } = await import("../host/text/index.js")
  const rows = bigDigits(digits)
  await useDisplay(flags, (display) => {
    if (display.rows < 2)
      throw new LcdError("unsupported", `Big digits need two rows, and ${display.info.module} has one.`)
    return display.show(display.rows > 2 ? ["", ...rows] : rows, { align: flags.align })
  })
}
