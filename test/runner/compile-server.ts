import { readdirSync, readFileSync, rmSync } from "node:fs"
import { join } from "node:path"
import { cachedCompile } from "../../src/tools/image/program.js"
import { keepCompilerWarm } from "./warm-compiler.js"

// Compiles the firmware for every process of a test run. compile-client.cjs is the other end.

const [folder] = process.argv.slice(2)
keepCompilerWarm()

function serve(request: string): void {
  const { cache, sources } = JSON.parse(readFileSync(request, "utf8"))
  process.env.NIBBLE_LCD_CACHE = cache
  try {
    cachedCompile(sources)
  } catch {
    // The client finds nothing in the cache, compiles by itself, and gets the error at first hand.
  }
  rmSync(request)
}

setInterval(() => {
  for (const name of readdirSync(folder).sort()) if (name.endsWith(".json")) serve(join(folder, name))
}, 20)
process.on("disconnect", () => process.exit())
