import type { Command } from "commander"
import type { LogListener } from "../tools/program/board-log.js"
import { type ConfigFlags, type PortFlags, withConfigOptions, withPortOptions } from "./common/options.js"
import { stopRequested } from "./common/signals.js"

interface LogFlags extends PortFlags, ConfigFlags {
  program?: string
  all?: boolean
}

export function addLog(program: Command): void {
  const command = program
    .command("log")
    .description("print the console output and exceptions of a board's program, to standard error")
  withConfigOptions(withPortOptions(command))
    .option("--program <file>", "the board's program, for its line numbers, if another computer built it")
    .option("--all", "print the runtime's own lines too, as they are")
    .addHelpText("after", "\nExample:\n  lcd log --port /dev/ttyACM0")
    .action(log)
}

async function log(flags: LogFlags): Promise<void> {
  if (flags.program !== undefined) {
    const { loadConfig } = await import("../host/config/index.js")
    const { userProgram } = await import("../tools/image/program.js")
    const { readProject } = await import("../tools/program/project.js")
    // Building it is what leaves its line numbers in the cache.
    userProgram(readProject(flags.program), "board", loadConfig(flags))
  }
  const { findBoard, followLog } = await import("../tools/program/board-log.js")
  const device = await findBoard(flags)
  const stop = new AbortController()
  void stopRequested().then(() => stop.abort())
  await followLog(device, flags, await logPrinter(flags.all), stop.signal)
}

export async function logPrinter(all = false): Promise<LogListener> {
  const { ProgramLog } = await import("../tools/program/log.js")
  const say = (line: string): void => console.error(line)
  const log = new ProgramLog(say)
  return {
    connected: (port, hash) => {
      log.setProgram(hash)
      say(`Following the log of ${port}. Ctrl-C stops it.`)
    },
    line: all ? say : log.read,
    lost: () => say("The board has gone. Waiting for it to come back."),
  }
}
