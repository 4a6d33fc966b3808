import { readFileSync } from "node:fs"
import { LcdError } from "./errors.js"

/** A file that the user has named. */
export function readNamedFile(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (cause) {
    throw new LcdError("bad-input", `Cannot read ${path} (${(cause as Error).message}).`, { cause })
  }
}
