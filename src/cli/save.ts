import { type Command, Option } from "commander"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addSave(program: Command): void {
  const command = program
    .command("save")
    .description("store the present screen, glyphs and backlight, to be shown from power-on")
    .option("--forget", "remove the stored screen and backlight")
    .addOption(new Option("--backlight", "store only the backlight's level").conflicts("forget"))
    .addHelpText("after", '\nExample:\n  lcd show "Starting..." && lcd save')
  withDisplayOptions(command).action((flags: DisplayFlags & { forget?: boolean; backlight?: boolean }) =>
    useDisplay(flags, async (display) => {
      if (flags.forget) {
        await display.forgetSaved()
        return console.error("The board has no saved screen now.")
      }
      await display.save({ backlightOnly: flags.backlight })
      const isAlive = async (): Promise<boolean> =>
        display.info.capabilities.includes("guard") && (await display.read({ source: "copy" })).standalone
      console.error(
        flags.backlight || (await isAlive())
          ? "Saved the backlight. The board's own screens stay as they are."
          : "Saved as the power-on screen.",
      )
    }),
  )
}
