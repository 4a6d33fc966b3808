import { writeFileSync } from "node:fs"
import type { Command } from "commander"
import { LcdError } from "../host/errors.js"
import { type ConfigFlags, withConfigOptions } from "./common/options.js"

interface WiringOptions extends ConfigFlags {
  board?: string
  svg?: string
  json?: boolean
}

export function addWiring(program: Command): void {
  withConfigOptions(
    program.command("wiring").description("print what to connect to what, and the parts list"),
  )
    .option("--board <id>", "a board, in place of the file's")
    .option("--svg <file>", "also save a diagram")
    .option("--json", "print the connections, notes and parts as JSON")
    .addHelpText("after", "\nExample:\n  lcd wiring --module LCD1602 --board pico --svg wiring.svg")
    .action(wiring)
}

async function wiring(options: WiringOptions): Promise<void> {
  const { CONFIG_FILE_NAME, findConfigFile, loadConfig } = await import("../host/config/index.js")
  const { wiringSvg } = await import("../tools/wiring/diagram.js")
  const { wiringJson, wiringText } = await import("../tools/wiring/text.js")
  const config = loadConfig(options)
  if (options.svg !== undefined) saveDiagram(options.svg, wiringSvg(config))
  const remark = options.json ? console.error : console.log
  // Wiring for the wrong module can burn its backlight, so warn when the module is only the default.
  if (!findConfigFile(options) && options.module === undefined) {
    remark(`No ${CONFIG_FILE_NAME} here, so this is for a plain module. Name yours with --module.\n`)
  }
  console.log(options.json ? JSON.stringify(wiringJson(config), null, 2) : wiringText(config))
  if (options.svg !== undefined) remark(`\nSaved the diagram as ${options.svg}.`)
}

function saveDiagram(file: string, svg: string): void {
  try {
    writeFileSync(file, svg)
  } catch (cause) {
    throw new LcdError("bad-argument", `--svg: cannot write ${file} (${(cause as Error).message}).`, {
      cause,
    })
  }
}
