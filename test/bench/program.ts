import assert from "node:assert/strict"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { setTimeout } from "node:timers/promises"
import { connect, resolveConfig } from "../../src/host/index.js"
import { userProgram } from "../../src/tools/image/program.js"
import { LCD } from "../support/command.js"
import { glass, makeBoard, record } from "../support/rig.js"
import { liveHeapBytes } from "../support/screens.js"
import { characterUs, type Figures, median, MIXED_ROWS, sample } from "./measure.js"

const CALLS = 61
/** The backlight's pin, which the program holds high during each call. */
const MARKER = 15

const SWAPPING_ROWS = `
  import * as ds from "@devicescript/core"
  import { startLcd } from "nibble-lcd/firmware"
  const { lcd } = await startLcd()
  const texts = ${JSON.stringify([MIXED_ROWS.join("\n"), MIXED_ROWS.toReversed().join("\n")])}
  const mark = ds.gpio(${MARKER}).setMode
  for (let turn = 0; ; turn++) {
    mark(ds.GPIOMode.OutputLow)
    await ds.sleep(47)
    mark(ds.GPIOMode.OutputHigh)
    await lcd.show(texts[turn & 1])
  }`

/** A program that changes all 48 cells, on the emulated Pico with no host. */
export async function measureProgram(json: object): Promise<Figures> {
  const program = userProgram(SWAPPING_ROWS, "board", resolveConfig(json))
  const wired = { ...json, pins: { ...json["pins"], backlight: MARKER } }
  const board = await makeBoard({ kind: "pico", json: wired, program, usbHost: false })
  await board.run(2500)
  const operations = record(board)
  const calls: { startNs: number; endNs: number }[] = []
  let startNs: number | undefined
  const drive = board.harness.drive.bind(board.harness)
  board.harness.drive = (timeNs, gpio, level) => {
    if (gpio === MARKER && level) startNs = timeNs
    else if (gpio === MARKER && startNs) calls.push({ startNs, endNs: timeNs })
    drive(timeNs, gpio, level)
  }
  while (calls.length < CALLS) await board.run(100)
  const writesOf = ({ startNs, endNs }) =>
    operations.filter(({ kind, timeNs }) => kind === "write" && timeNs > startNs && timeNs < endNs)
  assert.ok(calls.every((call) => writesOf(call).length >= 48))
  assert.deepEqual([glass(board).join("").length, board.module.violations], [48, []])
  return {
    "A character, µs": characterUs(operations),
    "lcd.show of 48 changed cells, to the last cell, ms": median(
      calls.map((call) => (writesOf(call).at(-1)!.timeNs - call.startNs) / 1e6),
    ),
    "The same, until the call ends, ms": median(calls.map(({ startNs, endNs }) => (endNs - startNs) / 1e6)),
    "Heap in use, KB": (await liveHeapBytes(board, () => board.run(2000))) / 1024,
    "Bytecode, KB": program.length / 1024,
  }
}

/** Real time from saving a file to its text on the screen of `lcd sim --watch`, as a host sees it. */
export async function measureSaveToScreenMs(): Promise<number> {
  const cwd = mkdtempSync(join(tmpdir(), "lcd-bench-"))
  const save = (text: string) =>
    writeFileSync(
      join(cwd, "main.ts"),
      `import { startLcd } from "nibble-lcd/firmware"\nconst { lcd } = await startLcd()\nawait lcd.show("${text}")\nconsole.log("${text}")`,
    )
  save("first")
  const env = { ...process.env, NIBBLE_LCD_CACHE: join(cwd, "cache") }
  const child = spawn(process.execPath, [LCD, "sim", "--program", "main.ts", "--watch"], { cwd, env })
  let output = ""
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text))
  const printed = async (text: string) => {
    while (!output.includes(text)) {
      assert.equal(child.exitCode, null, output)
      await setTimeout(5)
    }
  }
  try {
    await printed("first\n")
    await printed("Hello\n")
    const times = await sample(async (turn) => {
      await setTimeout(1000)
      const savedMs = performance.now()
      save(`save ${turn}`)
      await printed(`save ${turn}\n`)
      return performance.now() - savedMs
    }, 5)
    const lcd = await connect({ port: /--port (\S+)/.exec(output)![1] })
    assert.match(JSON.stringify(await lcd.read().finally(() => lcd.close())), /save 4/)
    return median(times)
  } finally {
    child.kill()
    if (child.exitCode === null) await once(child, "close")
    rmSync(cwd, { recursive: true })
  }
}
