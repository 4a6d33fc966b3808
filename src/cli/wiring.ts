import { writeFileSync } from "node:fs"
import { resolve } from "node:path"
import type { Command } from "commander"
import { LcdError, refuse } from "../host/errors.js"
import { type ConfigFlags, withConfigOptions } from "./common/options.js"

interface WiringOptions extends ConfigFlags {
  board?: string
  svg?: string
}

export function addWiring(program: Command): void {
  withConfigOptions(program.command("wiring").description("print what to connect to what"))
    .option("--board <id>", "a board, in place of the file's")
    .option("--svg <file>", "also save a diagram")
    .action(wiring)
}

async function wiring(options: WiringOptions): Promise<void> {
  const { CONFIG_FILE_NAME, findConfigFile, loadConfig } = await import("../host/config/index.js")
  const { wiringSvg } = await import("../tools/wiring/diagram.js")
  const { wiringText } = await import("../tools/wiring/text.js")
  const config = loadConfig(options)
  const configFile = findConfigFile(options)
  if (options.svg !== undefined) saveDiagram(options.svg, wiringSvg(config), configFile)
  // Wiring for the wrong module can burn its backlight, so warn when the module is only the default.
  if (!configFile && options.module === undefined) {
    console.log(`No ${CONFIG_FILE_NAME} here, so this is for a plain module. Name yours with --module.\n`)
  }
  console.log(wiringText(config))
  if (options.svg !== undefined) console.log(`\nSaved the diagram as ${options.svg}.`)
}

function saveDiagram(file: string, svg: string, configFile?: string): void {
  if (resolve(file) === configFile) {
    refuse(`--svg: ${file} is the configuration. Name another file, such as wiring.svg.`)
  }
  try {
    writeFileSync(file, svg)
  } catch (cause) {
    throw new LcdError("bad-argument", `--svg: cannot write ${file} (${(cause as Error).message}).`, {
      cause,
    })
  }
}
