import { existsSync } from "node:fs"
import { dirname, join } from "node:path"
import { type Command, Option } from "commander"
import { LcdError, refuse } from "../host/errors.js"

interface InitOptions {
  module?: string
  board?: string
  bus: "4" | "8"
  backpack?: string | true
  keys?: string | true
  backlight?: boolean
  contrast?: boolean
  button?: boolean
  program?: string | true
  config?: string
  force?: boolean
}

const DEFAULT_KEYS = "up,down,enter,escape"

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a devicescript.json for a module and a board")
    .option("--module <name>", "the name on the module, such as LCD1602, or a size such as 16x2")
    .option("--board <id>", "the microcontroller board, such as pico")
    .option(
      "--backpack [type]",
      "the module has an I²C backpack: pcf8574 (the usual one), lcm1602, mjkdz or mcp23008",
    )
    .addOption(new Option("--bus <bits>", "how many data lines").choices(["4", "8"]).default("4"))
    .option("--backlight", "add a pin that switches and dims the backlight")
    .option("--contrast", "add a pin that sets the contrast, in place of a potentiometer")
    .option("--button", "add a pin for a next-screen button")
    .option("--keys [names]", `add a pin for each key (default: ${DEFAULT_KEYS})`)
    .option("--program [file]", "also write a first program for the board (default: src/main.ts)")
    .option("--config <file>", "the file to write (default: devicescript.json)")
    .option("--force", "replace the file if it exists")
    .addHelpText("after", "\nExample:\n  lcd init --module LCD1602 --board pico --backpack")
    .action(init)
}

async function init(options: InitOptions, command: Command): Promise<void> {
  if (options.program === undefined) {
    await initConfig(options)
    return console.log(nextSteps(options.config))
  }
  const { CONFIG_FILE_NAME, loadConfig } = await import("../host/config/index.js")
  const { saveStarterProgram, STARTER_FILE } = await import("../tools/program/starter.js")
  const file = options.config ?? CONFIG_FILE_NAME
  const program = options.program === true ? join(dirname(file), STARTER_FILE) : options.program
  if (!program.endsWith(".ts")) refuse(`--program: name a TypeScript file, such as ${STARTER_FILE}.`)
  const asksForConfig = Object.keys(options).some(
    (name) => name !== "program" && name !== "config" && command.getOptionValueSource(name) === "cli",
  )
  if (asksForConfig || !existsSync(file)) await initConfig(options)
  else console.log(`Kept ${file}.`)
  for (const line of saveStarterProgram(program, dirname(file), loadConfig({ config: file })))
    console.log(line)
  const flags = `${configFlag(options.config)} --program ${quoted(program)}`
  console.log(`
Next:
  lcd sim${flags} --watch  # try it without hardware
  lcd flash${flags}        # install it on the board
  lcd log`)
}

async function initConfig(options: InitOptions): Promise<void> {
  const { boards, CONFIG_FILE_NAME, DEFAULT_BOARD, DEFAULT_MODULE, findBoard, findModule, modules } =
    await import("../host/config/index.js")
  const { refuseExisting, saveStarterConfig } = await import("../tools/init/save.js")
  const { findBackpackType } = await import("../host/config/backpack.js")
  const { wiringTitle } = await import("../tools/wiring/text.js")
  const file = options.config ?? CONFIG_FILE_NAME
  const moduleNames = modules.map(({ name }) => name)
  const boardIds = boards.map(({ id }) => id)

  // Check the flags first, so that nobody answers questions only to get an error.
  let module = options.module === undefined ? undefined : findModule(options.module, "--module")
  let board = options.board === undefined ? undefined : findBoard(options.board, "--board")
  const backpack =
    options.backpack === undefined
      ? undefined
      : findBackpackType(options.backpack === true ? "pcf8574" : options.backpack, "--backpack")
  const keys = (options.keys === true ? DEFAULT_KEYS : options.keys)?.trim().split(/\s*,\s*|\s+/)
  if (!options.force) refuseExisting(file)

  if (process.stdin.isTTY && process.stdout.isTTY) {
    module ??= await ask("Module", moduleNames, DEFAULT_MODULE, findModule)
    board ??= await ask("Board", boardIds, DEFAULT_BOARD, findBoard)
  }
  const moduleAssumed = !module
  module ??= findModule(DEFAULT_MODULE)
  board ??= findBoard(DEFAULT_BOARD)

  const busBits = options.bus === "8" ? 8 : 4
  const config = saveStarterConfig(
    file,
    { ...options, module, board, busBits, backpack, keys },
    options.force ?? false,
  )
  console.log(`Wrote ${file}: ${wiringTitle(config)}.`)
  if (moduleAssumed)
    console.log(
      `\nNo --module was given. For another, set "module" to the name on its label, or to one of:\n  ${moduleNames.join("\n  ")}`,
    )
}

async function ask<Choice>(
  what: string,
  names: string[],
  fallback: string,
  find: (name: string) => Choice,
): Promise<Choice> {
  const { createInterface } = await import("node:readline")
  console.log(names.map((name, index) => `${String(index + 1).padStart(3)}  ${name}`).join("\n"))
  const lines = createInterface({ input: process.stdin, output: process.stdout })
  lines.setPrompt(`${what}, by number or name [${fallback}]: `)
  try {
    lines.prompt()
    for await (const line of lines) {
      try {
        return find(names[Number(line) - 1] ?? (line.trim() || fallback))
      } catch (error) {
        if (!(error instanceof LcdError)) throw error
        console.log(error.message)
        lines.prompt()
      }
    }
  } finally {
    lines.close()
  }
  refuse(`No ${what.toLowerCase()} was chosen, so nothing was written.`)
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `"${path}"`
}

function configFlag(file?: string): string {
  return file === undefined ? "" : ` --config ${quoted(file)}`
}

function nextSteps(file?: string): string {
  const flag = configFlag(file)
  return `
Next:
  lcd show${flag} --sim Hello  # try it without hardware
  lcd wiring${flag}            # what to connect
  lcd flash${flag}             # install the firmware
  lcd show${flag} Hello`
}
