import { existsSync, writeFileSync } from "node:fs"
import { dirname, resolve } from "node:path"
import { type Config, resolveConfig } from "../../host/config/index.js"
import { LcdError } from "../../host/errors.js"
import { type StarterChoices, starterConfig } from "./starter.js"

export function refuseExisting(file: string): void {
  if (existsSync(file)) throw alreadyThere(file)
}

export function saveStarterConfig(file: string, choices: StarterChoices, overwrite: boolean): Config {
  const text = starterConfig(choices, dirname(resolve(file)))
  const config = resolveConfig(JSON.parse(text), `${file} was not written`)
  try {
    writeFileSync(file, text, { flag: overwrite ? "w" : "wx" })
    return config
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException
    if (code === "EEXIST") throw alreadyThere(file)
    const reason = code === "ENOENT" ? "its folder does not exist" : message
    throw new LcdError("bad-argument", `${file}: cannot be written: ${reason}. Name another with --config.`, {
      cause,
    })
  }
}

function alreadyThere(file: string): LcdError {
  return new LcdError("bad-argument", `${file} already exists. Add --force to replace it.`)
}
