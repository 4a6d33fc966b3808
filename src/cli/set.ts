import { type Command, InvalidArgumentError } from "commander"
import { useDisplay, warn, warnOf } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { parseDuration } from "./common/values.js"

type Assignment = [name: string, value: string | null]

export function addSet(program: Command): void {
  const command = program
    .command("set")
    .description("set live values of the board's own screens")
    .argument(
      "<name=value...>",
      "a field of `screens`, and what it shows; with nothing after =, it shows --",
      addAssignment,
    )
    .option("--for <time>", "show -- again after this long, such as 5m", parseDuration)
    .addHelpText("after", "\nExample:\n  lcd set temp=21.5 door=open --for 5m")
  withDisplayOptions(command).action((assignments: Assignment[], flags: DisplayFlags & { for?: number }) =>
    useDisplay(flags, async (display) => {
      const { isTooLong } = await import("../host/display/values.js")
      const values = Object.fromEntries(assignments)
      warnOf({ ...(await display.set(values, { forMs: flags.for })), cut: false }, display)
      for (const { name, width } of display.info.values) {
        if (!Object.hasOwn(values, name) || !isTooLong(display.info, name, values[name])) continue
        const what = `${JSON.stringify(values[name])} is too long for ${name}, which has ${width} cells`
        warn(`${what}. Text is cut, and a number shows as #.`)
      }
    }),
  )
}

function addAssignment(text: string, earlier: Assignment[] = []): Assignment[] {
  const [, name, value] = /^([^=]+)=([^]*)$/.exec(text) ?? []
  if (name === undefined) throw new InvalidArgumentError("Give a name and a value, such as temp=21.5.")
  return [...earlier, [name.trim(), value.trim() || null]]
}
