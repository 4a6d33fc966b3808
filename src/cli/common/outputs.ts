import { realpathSync, statSync } from "node:fs"
import { basename } from "node:path"
import type { Command } from "commander"
import { refuse } from "../../host/errors.js"
import type { ConfigFlags } from "./options.js"

interface FileFlags extends ConfigFlags {
  svg?: string
  vcd?: string
  program?: string
  runtime?: string
}

/** Refuses a command whose --svg or --vcd would overwrite one of its inputs. */
export async function checkOutputs(command: Command): Promise<void> {
  const flags = command.opts<FileFlags>()
  for (const name of ["svg", "vcd"] as const) {
    const file = flags[name]
    const input = file !== undefined && (await inputAt(file, flags))
    if (input) refuse(`--${name} ${file} is the ${input}. Name another file to write.`)
  }
}

/** Which input a file is, if any. By identity on disk, since links and letter case give one file many names. */
export async function inputAt(file: string, flags: FileFlags): Promise<string | undefined> {
  const { CONFIG_FILE_NAME, findConfigFile } = await import("../../host/config/index.js")
  const identity = identityOf(file)
  if (basename(file) === CONFIG_FILE_NAME) return "configuration"
  if (!identity) return undefined
  if (basename(realpathSync(file)) === CONFIG_FILE_NAME) return "configuration"
  const inputs = { configuration: findConfigFile(flags), program: flags.program, runtime: flags.runtime }
  return Object.entries(inputs).find(([, path]) => path && identityOf(path) === identity)?.[0]
}

/** Undefined for all but a regular file: /dev/stdout may be written. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true })
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined
  } catch {
    return undefined
  }
}
