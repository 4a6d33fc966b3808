import type { Command } from "commander"
import type { Display } from "../host/display/display.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { parseWhole } from "./common/values.js"

type Label = { text: string; cells: number; cut: boolean }

export function addBar(program: Command): void {
  const command = program
    .command("bar")
    .description("show a progress bar")
    .argument("<amount>", "such as 42%, 0.42, 21/50, 900M/2G or 1:30/3:45")
    .argument("[label]", "text above the bar")
    .option("--row <number>", "change only this row, with the label before the bar", parseWhole)
    .addHelpText("after", '\nExample:\n  lcd bar "$(df --output=pcent / | tail -n 1)" Disk')
  withDisplayOptions(command).action(showBar)
}

async function showBar(amount: string, label = "", flags: DisplayFlags & { row?: number }): Promise<void> {
  const { bar, parseFraction } = await import("../host/text/index.js")
  const fraction = parseFraction(amount)
  const percent = `${Math.round(Math.min(Math.max(fraction, 0), 1) * 100)}%`
  await useDisplay(flags, async (display) => {
    const { columns } = display
    // A long label is cut to leave room for the number, or for half a row of bar.
    if (flags.row === undefined && display.rows > 1) {
      const { text, cut } = await fit(label, columns - percent.length, display)
      return { ...(await display.show([text + percent, bar(fraction, columns)])), cut }
    }
    const { text, cells, cut } = await fit(label, columns >> 1, display)
    return { ...(await display.setRow(flags.row ?? 0, text + bar(fraction, columns - cells))), cut }
  })
}

/** As much of a label as fits `room` cells, with a space after it. */
async function fit(label: string, room: number, { info }: Display): Promise<Label> {
  const { graphemes, layoutAt } = await import("../host/text/index.js")
  const surface = { columns: 2 * info.columns, rows: 1, rom: info.rom, userSlots: 0, freeSlots: 6 }
  const letters = [...graphemes(label.normalize().replace(/\s+/g, " ").trim())]
  for (let count = Math.min(letters.length, 2 * room); count > 0; count--) {
    const text = `${letters.slice(0, count).join("").trimEnd()} `
    const cells = layoutAt(text, { row: 0, column: 0 }, surface).end.column
    if (cells <= room) return { text, cells, cut: count < letters.length }
  }
  return { text: "", cells: 0, cut: letters.length > 0 }
}
