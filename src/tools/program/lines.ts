import { cachePath, readCached, writeCached } from "../cache.js"
import type { Compiled, LineEntry } from "../image/compiler.js"
import { type Project, shownPath } from "./project.js"

// A board knows a program by its SHA-256, and a place in it by a function's number and an offset. Each build leaves
// a table in the cache that leads from those back to a file and a line.

export type Lines = Compiled["lines"]

/** In case the cache cannot be written. */
let latest: { hash: string; lines: Lines } | undefined

export function rememberLines(hash: string, byName: Lines, project: Project): void {
  const onDisk = ([pc, file, line]: LineEntry): LineEntry =>
    file ? [pc, project.find(({ name }) => name === file)!.path, line] : [pc]
  const lines = Object.fromEntries(
    Object.entries(byName).map(([index, entries]) => [index, entries.map(onDisk)]),
  )
  latest = { hash, lines }
  writeCached(cachePath("lines", hash), Buffer.from(JSON.stringify(lines)))
}

/** Undefined for a program that was not built on this computer. */
export function recallLines(hash: string): Lines | undefined {
  if (latest?.hash === hash) return latest.lines
  try {
    return JSON.parse(String(readCached(cachePath("lines", hash)))) as Lines
  } catch {
    return undefined
  }
}

/** Such as `sign.ts:12`. Undefined for code that is not the user's. */
export function placeOf(lines: Lines, functionNumber: number, pc: number): string | undefined {
  // The runtime reports the offset after the instruction.
  const [, file, line] = lines[functionNumber]?.findLast(([start]) => start < Math.max(pc, 1)) ?? []
  return file && `${shownPath(file)}:${line}`
}
