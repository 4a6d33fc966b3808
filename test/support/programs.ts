import { accessSync, constants } from "node:fs"
import { delimiter, join } from "node:path"

/** Options for a test that runs other programs: it skips, and names the first that is not on the PATH. */
export function needs(...programs: string[]): { skip: string | false } {
  const missing = programs.find((program) => !isOnPath(program))
  return { skip: missing !== undefined && `needs the program ${missing}` }
}

function isOnPath(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK)
      return true
    } catch {
      return false
    }
  })
}
