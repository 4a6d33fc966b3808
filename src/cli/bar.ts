import type { Command } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { parseWhole } from "./common/values.js"

export function addBar(program: Command): void {
  const command = program
    .command("bar")
    .description("show a progress bar")
    .argument("<amount>", "such as 42%, 0.42 or 21/50")
    .argument("[label]", "text above the bar")
    .option("--row <number>", "change only this row, with the label before the bar", parseWhole)
  withDisplayOptions(command).action(showBar)
}

async function showBar(amount: string, label = "", flags: DisplayFlags & { row?: number }): Promise<void> {
  const { bar, expandMarkup, parseFraction } = await import("../host/text/index.js")
  const fraction = parseFraction(amount)
  const percent = `${Math.round(Math.min(Math.max(fraction, 0), 1) * 100)}%`
  await useDisplay(flags, (display) => {
    const { columns } = display
    if (flags.row === undefined && display.rows > 1) {
      return display.show([`${label} ${percent}`.trim(), bar(fraction, columns)])
    }
    const before = label && `${label.replace(/[{}]/g, "$&$&")} `
    return display.setRow(flags.row ?? 0, expandMarkup(`${before}{bar ${amount}}`, columns, display.info.rom))
  })
}
