import { type Command, Option } from "commander"
import { refuse } from "../host/errors.js"
import type { LayoutOptions } from "../host/text/index.js"
import { useDisplay, warn } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { parseDuration, parseWhole } from "./common/values.js"

interface ShowFlags extends DisplayFlags, LayoutOptions {
  marquee?: boolean
  markup?: boolean
  row?: number
  for?: number
  alert?: number
  backlight?: "on" | "flash"
  encoding?: string
}

export function addShow(program: Command): void {
  const command = program
    .command("show")
    .description("show text, which stays after the command ends")
    .showHelpAfterError("(Put -- before text that starts with a dash. --help lists the flags.)")
    .argument("[row...]", "one for each row; without any, standard input")
    .addOption(new Option("--align <side>", "where short rows go").choices(["left", "center", "right"]))
    .addOption(
      new Option(
        "--overflow <how>",
        "what a long row does (default: wrap for one text, cut for several rows)",
      ).choices(["wrap", "words", "cut", "scroll"]),
    )
    .addOption(new Option("--marquee", "scroll rows that are too long").conflicts("overflow"))
    .option("--step-ms <time>", "between a marquee's steps (default: 300)", parseWhole)
    .option("--markup", "expand {bar 42%}, {spark 1 5 3}, {icon NAME} and {glyph ROWS}")
    .option("--row <number>", "change only this row, counted from 0", parseWhole)
    .addOption(
      new Option("--for <time>", "then hand the display back, such as 30s")
        .argParser(parseDuration)
        .conflicts("row"),
    )
    .addOption(
      new Option("--alert <time>", "cover the screen for this long, such as 4s, and exit at once")
        .argParser(parseDuration)
        .conflicts(["row", "for"]),
    )
    .addOption(new Option("--backlight <how>", "light or flash it during the alert").choices(["on", "flash"]))
    .option("--encoding <name>", "of standard input (default: UTF-8, or what its mark says)")
    .addHelpText(
      "after",
      '\nExample:\n  lcd show --align center "Hello" "-5.2°C"\n  lcd show --alert 4s --backlight flash DOORBELL',
    )
  withDisplayOptions(command).action(show)
}

async function show(rows: string[], flags: ShowFlags): Promise<void> {
  const { expandMarkup, markupWarnings, readInput } = await import("../host/text/index.js")
  if (flags.row !== undefined && rows.length > 1) {
    refuse("--row takes one text. Put quotes around its words.")
  }
  if (flags.stepMs !== undefined && !flags.marquee && flags.overflow !== "scroll") {
    refuse("--step-ms needs --marquee.")
  }
  if (flags.backlight && flags.alert === undefined) {
    refuse("--backlight needs --alert. To set the light for good, use lcd backlight.")
  }
  if (rows.length === 0 && process.stdin.isTTY) console.error("Type the text, and end with Ctrl-D.")
  const texts = rows.length > 0 ? rows : [await readInput(process.stdin, flags)]
  if (flags.markup) markupWarnings(texts.join("\n")).forEach(warn)
  const { align, stepMs } = flags
  const layout = { align, stepMs, overflow: flags.marquee ? "scroll" : flags.overflow }
  await useDisplay(flags, (display) => {
    const content = texts.map((text) =>
      flags.markup ? expandMarkup(text, display.columns, display.info.rom) : text,
    )
    if (flags.row !== undefined) return display.setRow(flags.row, content[0], layout)
    if (flags.alert !== undefined) {
      return display.alert(content, { ...layout, forMs: flags.alert, backlight: flags.backlight })
    }
    return display.show(content, { ...layout, forMs: flags.for })
  })
}
