import { readFileSync } from "node:fs"
import { LcdError } from "../host/errors.js"

/** A file that the user has named. */
export function readNamedFile(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (cause) {
    throw cannotRead(path, cause)
  }
}

export function cannotRead(path: string, cause: unknown): LcdError {
  return new LcdError("bad-input", `Cannot read ${path} (${(cause as Error).message}).`, { cause })
}

/** Runs `write`, and names the file if it fails. */
export function writing<Result>(path: string, write: () => Result): Result {
  try {
    return write()
  } catch (cause) {
    throw new LcdError("bad-argument", `Cannot write ${path} (${(cause as Error).message}).`, { cause })
  }
}
