import type { Command } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addSave(program: Command): void {
  const command = program
    .command("save")
    .description("store the present screen, glyphs and backlight, to be shown from power-on")
    .option("--forget", "remove the stored screen")
  withDisplayOptions(command).action((flags: DisplayFlags & { forget?: boolean }) =>
    useDisplay(flags, async (display) => {
      await (flags.forget ? display.forgetSaved() : display.save())
      console.error(flags.forget ? "The board has no saved screen now." : "Saved as the power-on screen.")
    }),
  )
}
