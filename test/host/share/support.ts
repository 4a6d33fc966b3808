import { join } from "node:path"
import type { TestContext } from "node:test"
import { pathToFileURL } from "node:url"
import { connect, type ConnectOptions } from "../../../src/host/index.js"
import { packageRoot } from "../../../src/host/package.js"
import { servePty, serveTcp } from "../../../src/sim/index.js"
import { tempFolder } from "../../support/command.js"
import { needs } from "../../support/programs.js"
import { makeBoard, type RigOptions } from "../../support/rig.js"

/** The built library, for programs that a test starts. */
export const LIBRARY = pathToFileURL(join(packageRoot, "dist/host/index.js")).href

export function needsLinux(...programs: string[]): { skip: string | false } {
  return process.platform === "linux" ? needs(...programs) : { skip: "needs Linux" }
}

export function needsRoot(...programs: string[]): { skip: string | false } {
  return process.getuid?.() === 0 ? needsLinux(...programs) : { skip: "needs root, to become other users" }
}

/** Long enough for a loaded machine. */
export const PATIENT = { timeoutMs: 60_000 }

/** A board in real time, on a port that other processes can open. */
export async function servedBoard(t: TestContext, kind: "pty" | "tcp", options?: RigOptions) {
  const board = await makeBoard(options)
  await board.run(1500)
  board.startRealTime()
  const served = await (kind === "pty" ? servePty(board, join(tempFolder(t), "board")) : serveTcp(board))
  t.after(() => (board.stopRealTime(), served.close()))
  return { board, served, port: served.address }
}

/** A display that is closed at the test's end, with the names of the events that it has emitted. */
export async function open(t: TestContext, options: ConnectOptions) {
  const lcd = await connect(options)
  const events: string[] = []
  for (const name of ["disconnect", "reconnect"] as const) lcd.on(name, () => events.push(name))
  t.after(() => lcd.close())
  return Object.assign(lcd, { events })
}
