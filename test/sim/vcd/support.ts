import assert from "node:assert/strict"
import { fileURLToPath } from "node:url"
import { LcdError } from "../../../src/host/errors.js"
import type { Operation } from "../../../src/sim/model/instructions.js"
import { allLines, Line } from "../../../src/sim/model/lines.js"
import { SimulatedModule } from "../../../src/sim/model/module.js"
import { CaptureDecoder, VcdRecorder, type DecodeOptions } from "../../../src/sim/vcd/index.js"
import { PinDriver } from "../../support/pin-driver.js"

export const GLASS = { columns: 16, rows: 2 }
export const HELLO = ["Hello", "world"]
export const FOUR_BIT_LINES = [Line.rs, Line.e, Line.d4, Line.d5, Line.d6, Line.d7]

export function writeHello(driver: PinDriver): PinDriver {
  return driver.instruction(0x80).write(HELLO[0]).instruction(0xc0).write(HELLO[1])
}

/** What the recorder makes of a module from power-on. */
export function record(work: (driver: PinDriver) => unknown, wired = allLines): string {
  const module = new SimulatedModule({ ...GLASS, wired })
  let vcd = ""
  const recorder = new VcdRecorder(module, (text) => (vcd += text))
  const driver = new PinDriver(module)
  work(driver)
  recorder.finish(driver.timeNs)
  return vcd
}

/** The levels of all lines after each change, a bit for each `Line`. */
export type Samples = [timeNs: number, levels: number][]

export function sample(work: (driver: PinDriver) => unknown): Samples {
  const module = new SimulatedModule({ ...GLASS, wired: allLines })
  const driver = new PinDriver(module, 0).present(0, 0xff)
  const levels = () => allLines.reduce<number>((all, line) => all | (module.pinLevel(line) << line), 0)
  const byTime = new Map([[0, levels()]])
  module.onEdge = (timeNs) => byTime.set(timeNs, levels())
  work(driver.wait(50_000_000))
  return [...byTime]
}

export function helloSamples(busWidth: 4 | 8): Samples {
  return sample((driver) => writeHello(driver.start(busWidth)))
}

/** By a signal's name: the lines that it carries, from the left, or none for a spare channel. */
export type Signals = Record<string, Line | Line[]>

export const CONTROL: Signals = { rs: Line.rs, e: Line.e }

/** Such as D4 to D7. */
export function numbered(stem: string, first: number, last = 7, suffix = ""): Signals {
  return Object.fromEntries(allLines.slice(first, last + 1).map((line) => [stem + line + suffix, line]))
}

/** A VCD as some other program might write it. A dot in a name sets off a scope. */
export function dump(samples: Samples, signals: Signals, timescale = "1 ns", tickNs = 1): string {
  const entries = Object.entries(signals).map(([path, lines], index) => ({
    path: path.split("."),
    lines: [lines].flat(),
    id: String.fromCharCode(33 + index),
    value: "",
  }))
  let vcd = `$timescale ${timescale} $end\n`
  for (const { path, lines, id } of entries) {
    const scopes = path.slice(0, -1)
    vcd += scopes.map((scope) => `$scope module ${scope} $end\n`).join("")
    vcd += `$var wire ${lines.length || 1} ${id} ${path.at(-1)} $end\n${"$upscope $end\n".repeat(scopes.length)}`
  }
  vcd += "$enddefinitions $end\n"
  for (const [timeNs, levels] of samples) {
    vcd += `#${Math.round(timeNs / tickNs)}\n`
    for (const entry of entries) {
      const bits = entry.lines.map((line) => (levels >> line) & 1).join("") || "0"
      if (bits === entry.value) continue
      entry.value = bits
      vcd += bits.length > 1 ? `b${bits.replace(/^0+(?=.)/, "")} ${entry.id}\n` : `${bits}${entry.id}\n`
    }
  }
  return vcd
}

export function decode(
  vcd: string | Uint8Array,
  options: Partial<DecodeOptions> = {},
  chunkBytes = Infinity,
) {
  const operations: Operation[] = []
  const decoder = new CaptureDecoder({
    ...GLASS,
    onOperation: (operation) => operations.push(operation),
    ...options,
  })
  const bytes = Buffer.from(vcd)
  for (let at = 0; at < bytes.length; at += chunkBytes) decoder.write(bytes.subarray(at, at + chunkBytes))
  return { ...decoder.end(), operations }
}

/** The message with which the capture is refused. */
export function refusal(vcd: string | Uint8Array, options: Partial<DecodeOptions> = {}): string {
  try {
    decode(vcd, options, 65_536)
  } catch (error) {
    assert.ok(error instanceof LcdError, error as Error)
    assert.equal(error.code, "bad-input")
    return error.message
  }
  assert.fail("it was accepted")
}

/** The arguments that make Node run `lcd decode` from any folder. */
export const DECODE_COMMAND = [
  "--import",
  import.meta.resolve("tsx"),
  fileURLToPath(new URL("decode-command.ts", import.meta.url)),
]
