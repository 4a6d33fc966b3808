import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs"
import { homedir } from "node:os"
import { dirname, join } from "node:path"

/** Outside the installed package, which may not be writable. */
export function cachePath(...names: string[]): string {
  const { NIBBLE_LCD_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env
  const folder =
    NIBBLE_LCD_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "nibble-lcd")
  return join(folder, ...names)
}

export function readCached(path: string): Buffer | undefined {
  try {
    return readFileSync(path)
  } catch {
    return undefined
  }
}

/** Writes atomically. A cache that cannot be written only costs time, so that is no error. */
export function writeCached(path: string, bytes: Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(`${path}.${process.pid}`, bytes)
    renameSync(`${path}.${process.pid}`, path)
  } catch {
    // The next run makes it again.
  }
}
