import assert from "node:assert/strict"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import * as library from "nibble-lcd"
import { cellDots, emulatedPico, SimulatedBoard } from "nibble-lcd/sim"
import { ROOT } from "../support/released.js"
import { picoFiles } from "../support/rig.js"

/** Every optional pin. Each further configuration costs a compilation for each firmware. */
export const WIRED = {
  module: "24x2",
  levelShifter: "two-way",
  pins: { rw: 22, backlight: 15, contrast: 13 },
}
export const TITLE = "A title that is much longer than the row"
export const GLYPH = { source: "#.#.#/.#.#.", dots: [0x15, 0x0a, 0, 0, 0, 0, 0, 0] }

/** In the shape of a release, so that either can play the host or the firmware. */
export const TODAY = {
  version: "today",
  path: (...names) => join(ROOT, ...names),
  library: async () => library,
  // A simulated board without a program builds today's.
  firmware: async () => undefined,
}

export const bothWays = (release) => [
  { host: release, firmware: TODAY, name: `the host of ${release.version} with today's firmware` },
  { host: TODAY, firmware: release, name: `today's host with the firmware of ${release.version}` },
]

/** Today's simulator, running a tree's firmware. The test fails on any panic or broken timing rule. */
export async function boardWith(t, tree, kind = "vm") {
  const config = library.resolveConfig(WIRED)
  const program = await tree.firmware(WIRED, kind === "vm" ? "vm" : "board")
  const board = new SimulatedBoard(
    kind === "vm"
      ? { config, program }
      : { config, machine: await emulatedPico(config, picoFiles!, { program }) },
  )
  t.after(() => assert.deepEqual([board.panics, board.module.violations], [[], []], board.log.join("\n")))
  return board
}

export async function connectFrom(t, tree, board) {
  const lcd = await (await tree.library()).connect({ port: board })
  t.after(() => lcd.close())
  return lcd
}

/** The rows of a model's state without trailing blanks. Any glyph reads as ▯, whichever slot holds it. */
export const textOf = (state) =>
  state.visible.map((codes) =>
    codes
      .map((code) => (code < 16 ? "▯" : String.fromCharCode(code)))
      .join("")
      .trimEnd(),
  )

export const dotsOf = (state) =>
  state.visible.map((codes, row) => codes.map((_, column) => cellDots(state, row, column, "A00")))

export const text = (board) => textOf(board.module.state())
export const dots = (board) => dotsOf(board.module.state())

export async function untilRow(board, row, expected, limitMs = 5000) {
  for (let waitedMs = 0; waitedMs < limitMs && text(board)[row] !== expected; waitedMs += 20)
    await board.run(20)
  assert.equal(text(board)[row], expected)
}

/** The runtime's PWM has 1024 steps. */
export const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 0.003, `${actual} is not ${expected}`)

/** Starts a tree's `lcd`, by the path that its package.json gives. It is killed when the test ends. */
export function startCommand(t, tree, cwd, args) {
  const { bin } = JSON.parse(readFileSync(tree.path("package.json"), "utf8"))
  const child = spawn(process.execPath, [tree.path(bin.lcd), ...args], {
    cwd,
    env: { ...process.env, NIBBLE_LCD_PORT: undefined },
    stdio: ["ignore", "pipe", "pipe"],
  })
  const output = { stdout: "", stderr: "" }
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (more) => (output[name] += more))
  const ended = once(child, "close").then(([status]) => ({ status, ...output }))
  t.after(async () => (child.kill(), void (await ended)))
  return { child, output, ended }
}

/** What a tree's `lcd` prints. It must succeed. */
export async function command(t, tree, cwd, ...args) {
  const { status, stdout, stderr } = await startCommand(t, tree, cwd, args).ended
  assert.equal(status, 0, `${tree.version}: lcd ${args.join(" ")}\n${stdout}${stderr}`)
  return stdout
}

/** The code blocks of one language in a release's manual. */
export function manualBlocks(release, language) {
  const pages = readdirSync(release.path("docs")).filter((name) => name.endsWith(".md"))
  return ["README.md", ...pages.map((name) => `docs/${name}`)]
    .flatMap((page) => [...readFileSync(release.path(page), "utf8").matchAll(/^```(\w*)\n([^]*?)^```$/gm)])
    .filter((block) => block[1] === language)
    .map((block) => block[2])
}

/** Objects may have gained keys. Everything else is as it was. */
export function assertKept(now, then, where) {
  if (typeof then !== "object" || then === null)
    return assert.equal(now, then, `${where} was ${then} and is ${now}`)
  assert.ok(typeof now === "object" && now !== null, `${where} is ${now}`)
  if (Array.isArray(then)) assert.equal(now.length, then.length, `${where} has another length`)
  for (const [key, value] of Object.entries(then)) {
    if (value !== undefined) assertKept(now[key], value, `${where}.${key}`)
  }
}
