import { fork } from "node:child_process"
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs"
import { availableParallelism } from "node:os"
import { join, relative, resolve } from "node:path"
import { pipeline } from "node:stream/promises"
import { run } from "node:test"
import { spec, type TestEvent } from "node:test/reporters"
import { parseArgs } from "node:util"
import { packageRoot } from "../src/host/package.js"
import { outputOf, sourcesIn, transpile } from "./runner/transpile.js"

// Runs every test file, or those under the paths that are given: npm test -- test/host

const { values: flags, positionals } = parseArgs({
  options: { "test-name-pattern": { type: "string", multiple: true } },
  allowPositionals: true,
})
const wanted = positionals.map((path) => relative(packageRoot, resolve(path)))
const runsBoards = (file: string) =>
  /support\/(rig|command|released)|\.\/support/.test(readFileSync(join(packageRoot, file), "utf8"))
const sources = sourcesIn("test")
  .filter((file) => file.endsWith(".test.ts"))
  .filter((file) => wanted.length === 0 || wanted.some((path) => file.startsWith(path)))
  // The quick ones go last, to keep every core busy to the end.
  .sort((a, b) => Number(runsBoards(b)) - Number(runsBoards(a)))
if (sources.length === 0) {
  console.error(`No test file is at ${wanted.join(" or ")}.`)
  process.exit(2)
}

// Inside the package, where imports find node_modules.
const scratch = mkdtempSync(join(packageRoot, ".test-run-"))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }))
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1))

await transpile(scratch)
// The firmware is compiled for many configurations, which have no place in the user's own cache.
process.env.NIBBLE_LCD_CACHE ??= join(packageRoot, "node_modules/.cache/nibble-lcd")
// Children need no tsx.
process.execArgv = ["--enable-source-maps"]
const compiler = startSharedCompiler()

const files = sources.map((source) => outputOf(source, scratch))
const events = run({
  files,
  testNamePatterns: flags["test-name-pattern"],
  // One more than the cores, since some tests wait in real time.
  concurrency: Math.min(availableParallelism() + 1, 6),
  // For a whole file, so that one which hangs is named and the rest still run.
  timeout: process.env.NIBBLE_LCD_LONG ? Infinity : 20 * 60_000,
})
events.on("test:fail", ({ todo }) => todo || (process.exitCode = 1))
await pipeline(events, withProgress, new spec(), process.stdout, { end: false })
compiler.kill()

/** A compiler's first program costs it many times what a later one does, so all test processes share one. */
function startSharedCompiler() {
  const folder = join(scratch, "compiler")
  mkdirSync(folder)
  const server = fork(outputOf("test/runner/compile-server.ts", scratch), [folder], { execArgv: [] })
  server.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  const preload = `--require ${JSON.stringify(join(packageRoot, "test/runner/compile-client.cjs"))}`
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} ${preload}`
  process.env.NIBBLE_LCD_TEST_COMPILER = folder
  return server
}

/** Puts a line such as "[12/140, 35 s] test/cli/sim.test.ts" before each file's results. */
async function* withProgress(source: AsyncIterable<TestEvent>): AsyncIterable<TestEvent> {
  let shown = -1
  for await (const event of source) {
    const file = event.type === "test:start" ? (event.data.file ?? "") : ""
    const index = sources.findIndex((name, at) => file === files[at] || file.endsWith(name))
    if (index > shown) {
      shown = index
      const message = `\n[${index + 1}/${files.length}, ${Math.round(process.uptime())} s] ${sources[index]}\n`
      yield { type: "test:stdout", data: { file, message } }
    }
    yield event
  }
}
