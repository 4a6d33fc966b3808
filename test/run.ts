import { spawnSync } from "node:child_process"
import { readdirSync } from "node:fs"
import { availableParallelism } from "node:os"
import { join } from "node:path"
import { packageRoot } from "../src/host/package.js"

// Node 20's test runner finds no TypeScript files by itself.

const files = readdirSync(join(packageRoot, "test"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => join("test", name))
const flags = ["--test", "--test-reporter=spec", `--test-concurrency=${Math.min(availableParallelism(), 4)}`]
// For a whole file, so that one which hangs is named and the rest still run.
if (!process.env.NIBBLE_LCD_LONG) flags.push(`--test-timeout=${20 * 60_000}`)

const { status } = spawnSync(process.execPath, [...process.execArgv, ...flags, ...files.sort()], {
  cwd: packageRoot,
  stdio: "inherit",
  // The firmware is compiled for many configurations, which have no place in the user's own cache.
  env: { NIBBLE_LCD_CACHE: join(packageRoot, "node_modules/.cache/nibble-lcd"), ...process.env },
})
process.exitCode = status ?? 1
