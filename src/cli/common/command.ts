import { format } from "node:util"
import { Command, type ParseOptionsResult } from "commander"
import { escapeControls } from "../../host/escape.js"

/** No option starts like this, and text does: -5.2°C, --:--, "- milk", a rule of dashes. */
const DASHED_TEXT = /^-(?:[.,]?\d|-*(?:[ :.°%>]|$))/

/** A command for which an argument that starts with a dash and cannot be an option is text. So are its subcommands. */
export class LcdCommand extends Command {
  override createCommand(name?: string): Command {
    return new LcdCommand(name)
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const { operands, unknown } = super.parseOptions(args)
    if (this.commands.length > 0 || !DASHED_TEXT.test(unknown[0] ?? "")) return { operands, unknown }
    const rest = this.parseOptions(unknown.slice(1))
    return { operands: [...operands, unknown[0], ...rest.operands], unknown: rest.unknown }
  }
}

/**
 * Escapes the control characters in all that `console` and `program` print, since messages quote file names, arguments
 * and input. Pictures in colour go to `process.stdout` itself. Call it before adding subcommands, which inherit this.
 */
export function escapeMessages(program: Command): void {
  // A message may have tabs and line feeds of its own, so only those of a quoted argument are escaped.
  const awkward = process.argv.filter((word) => /[\t\n]/.test(word) && word.trim() !== "").map(escapeControls)
  const inOneLine = (word: string): string => word.replaceAll("\t", "\\t").replaceAll("\n", "\\n")
  const escape = (message: string): string =>
    awkward.reduce((text, word) => text.replaceAll(word, inOneLine), escapeControls(message))
  for (const method of ["log", "warn", "error"] as const) {
    const print = console[method].bind(console)
    const clean = method === "log" ? escapeControls : escape
    console[method] = (...parts: unknown[]): void => print(clean(format(...parts)))
  }
  program.configureOutput({ outputError: (message, write) => write(escape(message)) })
}
