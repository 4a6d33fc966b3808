import { spawnSync } from "node:child_process"
import { existsSync, readdirSync, rmSync } from "node:fs"
import { join } from "node:path"
import { vendor } from "./vendor.js"

// With --build, tsc compiles only what has changed.
const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "--build"], { stdio: "inherit" })

const outputs = []
for (const name of readdirSync("dist", { recursive: true })) {
  const source = name.replace(/\.(d\.ts|js)$/, ".ts")
  if (source === name || name.startsWith("vendor")) continue
  // tsc leaves the output of a deleted source behind, and it would be packed.
  if (existsSync(join("src", source))) outputs.push(join("dist", name))
  else rmSync(join("dist", name))
}
await vendor(outputs)
await import("../dist/tools/image/write-generated.js")
process.exitCode = tsc.status ?? 1
