import { closeSync, existsSync, openSync, readSync } from "node:fs"
import { resolve } from "node:path"
import { LcdError } from "../errors.js"
import { findBoard } from "./boards.js"
import { decodeConfig, MAX_CONFIG_BYTES } from "./decode.js"
import { findModule } from "./modules.js"
import { CONFIG_FILE_NAME, resolveConfig } from "./resolve.js"
import { parseJsonc } from "./syntax.js"
import type { Config } from "./types.js"

export const DEFAULT_MODULE = "24x2"

export interface LoadOptions {
  /** The file to read, which must exist. Default: devicescript.json, if there is one. */
  config?: string
  /** Replaces the file's module. */
  module?: string
  /** Replaces the file's board. */
  board?: string
  /** Default: the working directory. */
  cwd?: string
}

/** The absolute path of the file that `loadConfig` would read. A named one need not exist. */
export function findConfigFile({ config, cwd = "." }: Pick<LoadOptions, "config" | "cwd"> = {}):
  string | undefined {
  const path = resolve(cwd, config ?? CONFIG_FILE_NAME)
  return config !== undefined || existsSync(path) ? path : undefined
}

/** With no file at all, the display is a plain 24x2 on a Pico. */
export function loadConfig(options: LoadOptions = {}): Config {
  const module = options.module === undefined ? undefined : findModule(options.module, "--module")
  const board = options.board === undefined ? undefined : findBoard(options.board, "--board")
  const path = findConfigFile(options)
  const name = options.config ?? CONFIG_FILE_NAME
  const json = path
    ? parseJsonc(decodeConfig(readBounded(path, name), name), name)
    : { module: DEFAULT_MODULE }
  // A flag can make a valid file invalid, so messages name both.
  const flags = [module && `--module ${module.name}`, board && `--board ${board.id}`].filter(Boolean)
  return resolveConfig(json, flags.length > 0 ? `${name} with ${flags.join(" ")}` : name, { module, board })
}

/** Reads one byte past the limit and no more, since a pipe or a device has no size to check. */
function readBounded(path: string, name: string): Uint8Array {
  const buffer = Buffer.allocUnsafe(MAX_CONFIG_BYTES + 1)
  let descriptor: number | undefined
  try {
    descriptor = openSync(path, "r")
    for (let length = 0; ;) {
      const count = readSync(descriptor, buffer, length, buffer.length - length, null)
      if (count === 0) return buffer.subarray(0, length)
      length += count
    }
  } catch (cause) {
    throw new LcdError("bad-config", `${name}: ${explainReadError(cause as NodeJS.ErrnoException)}`, {
      cause,
    })
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

function explainReadError(error: NodeJS.ErrnoException): string {
  if (error.code === "ENOENT") return "no such file. Check the name, or write one with `lcd init`."
  if (error.code === "EISDIR") return `this is a folder. Name the file, such as its ${CONFIG_FILE_NAME}.`
  return `cannot be read (${error.message}).`
}
