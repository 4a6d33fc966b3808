import assert from "node:assert/strict"
import { mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import type { TestContext } from "node:test"
import { resolveConfig } from "../../src/host/index.js"
import { packageRoot } from "../../src/host/package.js"
import { serveTcp, type SimulatedBoard } from "../../src/sim/index.js"
import { userProgram } from "../../src/tools/image/program.js"
import { tempFolder } from "../support/command.js"
import { type Kind, makeBoard, type RigOptions } from "../support/rig.js"

export const example = (name: string) => readFileSync(join(packageRoot, "docs/examples", name), "utf8")

/** Line 4 is the first of `body`. */
export const started = (body: string) => `import * as ds from "@devicescript/core"
import { align, bar, fixed, icon, startLcd } from "nibble-lcd/firmware"
const { lcd, screen } = await startLcd()
${body}`

export function boardRunning(
  source: string,
  kind: Kind,
  json: object = { module: "24x2" },
  options?: RigOptions,
) {
  const program = userProgram(source, kind === "vm" ? "vm" : "board", resolveConfig(json))
  return makeBoard({ kind, json, program, ...options })
}

export function assertHealthy(board: SimulatedBoard): void {
  assert.deepEqual([board.panics, board.module.violations], [[], []], board.log.join("\n"))
}

export function folderWith(t: TestContext, files: Record<string, string>): string {
  const cwd = tempFolder(t)
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), text)
  }
  return cwd
}

/** Its address, for a command's --port. */
export async function served(t: TestContext, board: SimulatedBoard): Promise<string> {
  await board.run(2500)
  const server = await serveTcp(board)
  board.startRealTime()
  t.after(() => (board.stopRealTime(), server.close()))
  return server.address
}
