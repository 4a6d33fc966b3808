import assert from "node:assert/strict"
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import type { TestContext } from "node:test"
import { Command } from "commander"
import { LcdError } from "../../../src/host/errors.js"
import { packageRoot } from "../../../src/host/package.js"

/** Uses every key, in the spelling that the manual gives. */
export const FULL_CONFIG = {
  $schema: "./devicescript.schema.json",
  module: "NHD-0224WH-ATDI-JT",
  board: "pico_w",
  pins: {
    rs: 16,
    e: 17,
    data: [18, 19, 20, 21],
    rw: 22,
    backlight: { pin: 15, activeLow: true, dimmable: true },
    contrast: 13,
    button: 14,
  },
  levelShifter: "two-way",
  rom: "A02",
  timing: "slow",
  repair: false,
  screens: [
    { rows: ["Grüße, 25°C", { text: "up {uptime}", align: "right" }], seconds: 2.5 },
    { rows: [{ text: "a // b /* c */", marquee: true, stepMs: 400 }], seconds: 0 },
  ],
}

/** Uses the keys that FULL_CONFIG cannot have beside its own, or that the first release lacks. */
export const BACKPACK_CONFIG = {
  module: "LCD2004A",
  backpack: { type: "mjkdz", address: "0x20", khz: 400 },
  pins: { sda: 6, scl: 7, backlight: 15, keys: { up: 10, enter: "GP11" } },
  rom: "cyrillic",
  backlightSleep: { seconds: 60, level: 0.1 },
  screens: [{ rows: ["Hall {value temp 4}°C"] }],
}

/** The message with which the action is refused. */
export function refusal(action: () => unknown): string {
  try {
    action()
  } catch (error) {
    assert.ok(error instanceof LcdError, error as Error)
    assert.equal(error.code, "bad-config")
    return error.message
  }
  assert.fail("it was accepted")
}

export function readProjectFile(path: string): string {
  return readFileSync(join(packageRoot, path), "utf8")
}

/** Makes an empty folder the working directory for the length of the test. */
export function enterEmptyFolder(context: TestContext): string {
  const before = process.cwd()
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "nibble-lcd-")))
  process.chdir(folder)
  context.after(() => {
    process.chdir(before)
    rmSync(folder, { recursive: true })
  })
  return folder
}

/** Runs a command line in this process, and returns what it printed. */
export async function runCommand(
  context: TestContext,
  add: (program: Command) => void,
  line: string,
): Promise<string> {
  const program = new Command().exitOverride()
  add(program)
  const log = context.mock.method(console, "log", () => {})
  try {
    await program.parseAsync(line.split(" "), { from: "user" })
    return log.mock.calls.map((call) => call.arguments.join(" ")).join("\n")
  } finally {
    log.mock.restore()
  }
}

/** The pins in a list such as "0,2,12-15". */
export function expandRanges(ranges = ""): number[] {
  return [...ranges.matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) => Number(first) + index),
  )
}
