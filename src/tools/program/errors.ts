import { LcdError } from "../../host/errors.js"
import type { CompileError } from "../image/compiler.js"
import { type Project, shownPath } from "./project.js"

const MAX_SHOWN = 10

/** The compiler's errors in the user's own files, each with its line. Others mostly follow from those. */
export function inUsersTerms(error: CompileError, project: Project): LcdError {
  const byPlace = new Map<string, string>()
  for (const { filename, line, column, formatted } of error.diagnostics) {
    const file = project.find(({ name }) => name === filename)
    if (!file) continue
    const place = `${shownPath(file.path)}:${line}`
    const message = formatted.replace(/^.*?(error|warning|message) TS\d+: /, "")
    const source = file.text.split(/\r?\n/)[line - 1].trim()
    // The type checker and then the code generator complain of the same mistake.
    if (!byPlace.has(place)) byPlace.set(place, `${place}:${column}: ${message}\n    ${source}`)
  }
  if (byPlace.size === 0) return error
  const lines = [...byPlace.values()].slice(0, MAX_SHOWN)
  if (byPlace.size > MAX_SHOWN) lines.push(`And ${byPlace.size - MAX_SHOWN} more.`)
  return new LcdError("bad-input", `The program does not compile:\n${lines.join("\n")}`, { cause: error })
}
