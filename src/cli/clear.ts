import type { Command } from "commander"
import { GLYPH_SLOTS } from "../shared/geometry.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addClear(program: Command): void {
  const command = program
    .command("clear")
    .description("blank the screen")
    .option("--glyphs", "also free the glyph slots that a program has defined")
    .addHelpText("after", "\nExample:\n  lcd clear")
  withDisplayOptions(command).action((flags: DisplayFlags & { glyphs?: boolean }) =>
    useDisplay(flags, async (display) => {
      await display.clear()
      for (let slot = 0; flags.glyphs && slot < GLYPH_SLOTS; slot++) await display.forgetGlyph(slot)
    }),
  )
}
