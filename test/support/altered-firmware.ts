import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { MAIN_FILE } from "../../src/tools/image/compiler.js"
import { mainSource, type Target } from "../../src/tools/image/main-source.js"
import { cachedCompile } from "../../src/tools/image/program.js"
import { resolveConfig } from "../../src/host/index.js"
import { packageRoot } from "../../src/host/package.js"

/** The stock firmware with one piece of a file under src/ replaced. */
export function alteredFirmware(
  json: object,
  file: string,
  piece: string,
  by: string,
  target: Target = "vm",
) {
  const source = readFileSync(join(packageRoot, "src", file), "utf8")
  assert.ok(source.includes(piece), `${file} no longer has ${piece}`)
  return cachedCompile({
    [MAIN_FILE]: mainSource(resolveConfig(json), target),
    [`src/${file}`]: source.replaceAll(piece, by),
  })
}
