import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { it } from "node:test"
import { resolveConfig } from "../../src/host/index.js"
import { packageRoot } from "../../src/host/package.js"
import { stockProgram, userProgram } from "../../src/tools/image/program.js"
import { tempFolder } from "../support/command.js"
import { FULL, FULLY_WIRED } from "../support/rig.js"

it("the tests' shared compiler gives the bytecode that a user's compiler gives", (t) => {
  const clock = readFileSync(join(packageRoot, "docs/examples/clock.ts"), "utf8")
  const builds = [
    () => stockProgram(resolveConfig(FULLY_WIRED), "vm"),
    () => userProgram(clock, "vm"),
    () => stockProgram(resolveConfig({ module: "20x4", backpack: "pcf8574" }), "board"),
    () => stockProgram(resolveConfig({ module: "16x2" }), "vm"),
  ].slice(0, FULL ? undefined : 1)
  const buildAll = () => {
    process.env.NIBBLE_LCD_CACHE = tempFolder(t)
    return builds.map((build) => build())
  }
  if (!process.env.NIBBLE_LCD_TEST_COMPILER) return t.skip("only `npm test` shares a compiler")

  // So that even the first one meets a compiler that has seen another program.
  process.env.NIBBLE_LCD_CACHE = tempFolder(t)
  stockProgram(resolveConfig({ module: "8x2" }), "vm")
  const shared = buildAll()
  delete process.env.NIBBLE_LCD_TEST_COMPILER
  assert.deepEqual(shared, buildAll())
})
