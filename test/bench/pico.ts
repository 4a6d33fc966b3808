import assert from "node:assert/strict"
import { userProgram } from "../../src/tools/image/program.js"
import { connect, resolveConfig } from "../../src/host/index.js"
import type { SimulatedBoard } from "../../src/sim/index.js"
import type { PicoMachine } from "../../src/sim/pico/machine.js"
import { foreignClient, MESSAGE_REGISTER } from "../support/foreign-client.js"
import { glass, makeBoard, record } from "../support/rig.js"
import { changingScreens, liveHeapBytes } from "../support/screens.js"
import { plainPortSource } from "./plain-port.js"

const SAMPLES = 61
/** No multiple of the firmware's timers, so that samples meet them in every phase. */
const PAUSE_MS = 47

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The mean time from one data byte to the next in the same run. */
function characterUs(operations: ReturnType<typeof record>): number {
  const gaps = operations.flatMap((operation, at) =>
    at > 0 && operation.kind === "write" && operations[at - 1].kind === "write"
      ? [operation.timeNs - operations[at - 1].timeNs]
      : [],
  )
  assert.ok(gaps.length > 100)
  return gaps.reduce((sum, gap) => sum + gap) / gaps.length / 1000
}

/** Emulated time until the glass shows the rows, and the real time that the host spends before it sends. */
async function latency(board: SimulatedBoard, rows: string[], send: () => unknown) {
  const wanted = rows.join("")
  const startNs = board.nowNs
  let shownNs = NaN
  board.module.onOperation = ({ timeNs }) => {
    if (!shownNs && String.fromCharCode(...board.module.state().visible.flat()) === wanted) shownNs = timeNs
  }
  const calledMs = performance.now()
  const sent = send()
  const hostMs = performance.now() - calledMs
  await Promise.all([sent, board.run(PAUSE_MS)])
  assert.ok(shownNs, "the rows never showed")
  return { boardMs: (shownNs - startNs) / 1e6, hostMs }
}

async function latencyMs(...args: Parameters<typeof latency>): Promise<number> {
  const { boardMs, hostMs } = await latency(...args)
  return boardMs + hostMs
}

async function sample(measure: (turn: number) => Promise<number>, count = SAMPLES): Promise<number[]> {
  const values = []
  for (let turn = 0; turn < count; turn++) values.push(await measure(turn))
  return values
}

async function updatesPerSecond(board: SimulatedBoard, inFlight: number, update: () => Promise<unknown>) {
  const startNs = board.nowNs
  const count = 200
  await Promise.all(
    Array.from({ length: inFlight }, () => sample(() => update().then(() => 0), count / inFlight)),
  )
  return count / ((board.nowNs - startNs) / 1e9)
}

/** The share of the processor that goes to stretches of work in which E is pulsed, while no host writes. */
async function repairPercent(board: SimulatedBoard): Promise<number> {
  const machine = board.machine as PicoMachine
  const [stepMs, durationMs] = [0.1, 16_000]
  let [totalMs, stretchMs, pulses] = [0, 0, board.module.enablePulses]
  for (let step = 0; step < durationMs / stepMs; step++) {
    const before = machine.busyNs
    await board.run(stepMs)
    const spentMs = (machine.busyNs - before) / 1e6
    stretchMs += spentMs
    if (spentMs > stepMs * 0.9) continue
    if (board.module.enablePulses > pulses) totalMs += stretchMs
    ;[stretchMs, pulses] = [0, board.module.enablePulses]
  }
  return (100 * totalMs) / durationMs
}

/** The worst latency of updates sent at the first change on the pins of a slice of repair, each slice in turn. */
async function worstLatencyMs(board: SimulatedBoard, update: () => Promise<number>): Promise<number> {
  const awaitEdge = async (quietMs: number) => {
    let edgeNs = board.nowNs
    board.module.onEdge = (timeNs) => (edgeNs = timeNs)
    while (board.nowNs - edgeNs < quietMs * 1e6) await board.run(1)
    for (const quietNs = edgeNs; edgeNs === quietNs;) await board.run(0.05)
    board.module.onEdge = undefined
  }
  const latencies = await sample(async (turn) => {
    await awaitEdge(100)
    for (let slice = 0; slice < turn % 4; slice++) await awaitEdge(6)
    return update()
  }, 40)
  return Math.max(...latencies)
}

async function plainPortUs(json: object): Promise<number> {
  const text = changingScreens(24, 2).next().value.join("")
  const program = userProgram(plainPortSource(resolveConfig(json).pins, text), "board")
  const board = await makeBoard({ kind: "pico", json, program })
  const operations = record(board)
  await board.run(3000)
  return characterUs(operations)
}

export async function measurePico(json: object, heapUpdates: number): Promise<Record<string, number>> {
  const board = await makeBoard({ kind: "pico", json })
  const lcd = await connect({ port: board })
  const client = await foreignClient(board)
  const screens = changingScreens(24, 2)
  const showNext = () => lcd.show(screens.next().value)
  let count = 0
  const oneCell = () => [`${"abcdefghij"[count++ % 10]}`.padEnd(24, "."), "".padEnd(24, ".")]
  const viaLibrary = (rows: string[]) => latencyMs(board, rows, () => lcd.show(rows))
  const figures: Record<string, number> = {}

  await showNext()
  const operations = record(board)
  for (let turn = 0; turn < 30; turn++) await showNext()
  figures["A character, µs"] = characterUs(operations)
  figures["The plain port, µs"] = await plainPortUs(json)
  figures["Times as fast"] = figures["The plain port, µs"] / figures["A character, µs"]

  await board.run(200)
  figures["Call to last cell, 48 changed, ms"] = median(await sample(() => viaLibrary(screens.next().value)))
  await lcd.show(oneCell())
  figures["Call to last cell, 1 changed, ms"] = median(await sample(() => viaLibrary(oneCell())))
  const viaRegister = (rows: string[]) =>
    latencyMs(board, rows, () => client.set(MESSAGE_REGISTER, rows.join("\n")))
  figures["48 through the message register, ms"] = median(
    await sample(() => viaRegister(screens.next().value)),
  )
  board.module.onOperation = undefined
  // The library has not seen those writes. A raw instruction makes it read the board.
  await lcd.instruction(0x0c)

  figures["48-cell updates a second, each awaited"] = await updatesPerSecond(board, 1, showNext)
  figures["48-cell updates a second, 4 in flight"] = await updatesPerSecond(board, 4, showNext)
  figures["1-cell updates a second, 4 in flight"] = await updatesPerSecond(board, 4, () =>
    lcd.show(oneCell()),
  )

  await lcd.show(oneCell())
  figures["Processor time of repair, %"] = await repairPercent(board)
  const boardMs = async (rows = oneCell()) => (await latency(board, rows, () => lcd.show(rows))).boardMs
  const undisturbedMs = median(await sample(() => boardMs()))
  figures["Worst delay by repair, ms"] = (await worstLatencyMs(board, boardMs)) - undisturbedMs

  const heapKb = async () =>
    (await liveHeapBytes(board, () => sample(() => showNext().then(() => 0), 100))) / 1024
  figures["Heap in use, KB"] = await heapKb()
  await Promise.all(
    Array.from({ length: 4 }, () => sample(() => lcd.show(oneCell()).then(() => 0), heapUpdates / 4)),
  )
  figures[`Heap after ${heapUpdates} updates, KB`] = await heapKb()

  const last = screens.next().value
  await lcd.show(last)
  assert.deepEqual(
    glass(board),
    last.map((row) => row.trimEnd()),
  )
  assert.deepEqual([board.panics, board.module.violations], [[], []])
  await lcd.close()
  return figures
}
