import { type Command, Option } from "commander"
import { parseDuration, parseNumber } from "./values.js"

export interface ConfigFlags {
  config?: string
  module?: string
}

export interface PortFlags {
  port?: string
  id?: string
}

export interface SimulationFlags extends ConfigFlags {
  json?: boolean
  dots?: boolean
  vcd?: string
  svg?: string
  pinWriteUs?: number
}

export interface DisplayFlags extends PortFlags, SimulationFlags {
  sim?: boolean
  after?: number
}

export function withConfigOptions(command: Command): Command {
  return command
    .option("--config <file>", "the configuration (default: devicescript.json)")
    .option("--module <name>", "the name on the module, or its size, in place of the file's")
}

export function withPortOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--port <port>", "a serial port, or the address of an `lcd sim`").env("NIBBLE_LCD_PORT"),
    )
    .option("--id <id>", "the board with this id, as `lcd list` shows it")
}

export function withSimulationOptions(
  command: Command,
  json = "print what the simulated controller holds",
): Command {
  return command
    .option("--json", json)
    .option("--dots", "draw the simulated screen dot for dot")
    .option("--vcd <file>", "save the simulated pins, from power-on")
    .option("--svg <file>", "save a picture of the simulated module")
    .option("--pin-write-us <time>", "what a simulated pin write costs (default: 18)", parseNumber)
}

/** For a command that works on one display, attached or simulated. */
export function withDisplayOptions(command: Command, json?: string): Command {
  withConfigOptions(withPortOptions(command))
    .option("--sim", "use a simulated board and module, and print the result")
    .option("--after <time>", "let this much simulated time pass before printing, such as 3s", parseDuration)
  return withSimulationOptions(command, json)
}
