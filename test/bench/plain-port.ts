import { resolveConfig } from "../../src/host/index.js"
import { userProgram } from "../../src/tools/image/program.js"
import { makeBoard, record } from "../support/rig.js"
import { characterUs, type Figures, median, MIXED_ROWS, randomCodes } from "./measure.js"
import { ROW } from "./parallel-bus.js"

const SCREENS = 5

/** The driver that one would write first: a function for each nibble, and `pin.write()` in a loop. */
function plainPortSource(pins: { rs: number; e: number; data: number[] }, codes: number[]): string {
  return `import * as ds from "@devicescript/core"
import "@devicescript/gpio"

const rs = ds.gpio(${pins.rs})
const e = ds.gpio(${pins.e})
const data = [${pins.data.map((pin) => `ds.gpio(${pin})`).join(", ")}]
for (const pin of [rs, e]) pin.setMode(ds.GPIOMode.OutputLow)
for (const pin of data) pin.setMode(ds.GPIOMode.OutputLow)

function pulse(bits: number) {
  for (let line = 0; line < data.length; line++) data[line].write((bits >> line) & 1)
  e.write(1)
  e.write(0)
}
function send(byte: number) {
  if (data.length === 4) pulse(byte >> 4)
  pulse(byte)
}

for (const step of data.length === 4 ? [3, 3, 3, 2] : [0x30, 0x30, 0x30]) {
  pulse(step)
  await ds.sleep(10)
}
send(data.length === 4 ? 0x28 : 0x38)
const codes = hex\`${Buffer.from(codes).toString("hex")}\`
for (let row = 0; row < ${2 * SCREENS}; row++) {
  rs.write(0)
  send(row & 1 ? 0xc0 : 0x80)
  rs.write(1)
  for (let at = 0; at < 24; at++) send(codes[(row & 1) * 24 + at])
  await ds.sleep(0)
}
`
}

async function run(json: object, codes: number[]) {
  const program = userProgram(plainPortSource(resolveConfig(json).pins, codes), "board")
  const board = await makeBoard({ kind: "pico", json, program })
  const operations = record(board)
  await board.run(2500)
  return { board, operations }
}

/** It has no host, no repair and no copy of the screen, so its latencies are the time on the bus alone. */
export async function measurePlainPort(json: object): Promise<Figures> {
  const { operations } = await run(json, [...Buffer.from(MIXED_ROWS.join(""))])
  const first = operations.findIndex(({ kind }) => kind === "write")
  // From the end of the byte before a row's address.
  const spanMs = (screen: number, bytes: number) =>
    (operations[first - 2 + 50 * screen + bytes].timeNs - operations[first - 2 + 50 * screen].timeNs) / 1e6
  const medianMs = (bytes: number) =>
    median(Array.from({ length: SCREENS }, (_, screen) => spanMs(screen, bytes)))
  return {
    [ROW.character]: characterUs(operations),
    [ROW.randomCode]: characterUs((await run(json, randomCodes(48))).operations),
    [ROW.allCells]: medianMs(50),
    [ROW.oneCell]: medianMs(2),
    [ROW.firstText]: operations[first + 48].timeNs / 1e9,
  }
}
