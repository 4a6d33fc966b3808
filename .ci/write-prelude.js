import { mkdirSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { toolchain } from "../dist/tools/image/compiler.js"

// @devicescript/core and its kin are not on npm. They go outside node_modules, which npm would prune of them.

const tools = toolchain()
for (const [name, text] of Object.entries(tools.preludeFiles(tools.resolveBuildConfig()))) {
  const path = join(".devicescript", name)
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}
