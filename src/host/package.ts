import { readFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"

/** The same from src/ and from dist/. */
export const packageRoot: string = fileURLToPath(new URL("../..", import.meta.url))

export const packageVersion: string = (
  JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")) as { version: string }
).version
