import assert from "node:assert/strict"
import { spawnSync } from "node:child_process"
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs"
import { delimiter, join } from "node:path"
import type { TestContext } from "node:test"
import { packageRoot } from "../../src/host/package.js"
import { LCD, tempFolder } from "./command.js"

/** A page's code blocks in one language. */
export const blocks = (text: string, language: string) =>
  [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)]
    .filter((block) => block[1] === language)
    .map((block) => block[2])

/** An empty project with the package installed, and `lcd` on the PATH. */
export function project(t: TestContext) {
  const cwd = tempFolder(t)
  const bin = join(cwd, "node_modules/.bin")
  mkdirSync(bin, { recursive: true })
  symlinkSync(packageRoot, join(cwd, "node_modules/nibble-lcd"))
  writeFileSync(join(bin, "lcd"), `#!/bin/sh\nexec "${process.execPath}" "${LCD}" "$@"\n`, { mode: 0o755 })
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined, PATH: bin + delimiter + process.env.PATH }
  const run = (program: string, ...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, input: "", encoding: "utf8" })
    assert.equal(status, 0, `${args.at(-1)}\n${stdout}${stderr}`)
  }
  return { cwd, bin, env, run }
}
