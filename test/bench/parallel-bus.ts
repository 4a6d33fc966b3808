import assert from "node:assert/strict"
import { connect } from "../../src/host/index.js"
import type { SimulatedBoard } from "../../src/sim/index.js"
import { foreignClient, MESSAGE_REGISTER } from "../support/foreign-client.js"
import { glass, makeBoard, record } from "../support/rig.js"
import { liveHeapBytes } from "../support/screens.js"
import { characterUs, type Figures, latency, median, randomCodes, sample, swappingRows } from "./measure.js"
import { repairPercent, worstLatencyMs, worstRepairS } from "./repair.js"

/** The rows that the plain port has too. */
export const ROW = {
  character: "A character, µs",
  randomCode: "A random code, µs",
  allCells: "Call to last cell, 48 changed, ms",
  oneCell: "Call to last cell, 1 changed, ms",
  firstText: "Power-on to first text, s",
}

async function updatesPerSecond(
  board: SimulatedBoard,
  inFlight: number,
  count: number,
  update: () => Promise<unknown>,
) {
  const startNs = board.nowNs
  await Promise.all(
    Array.from({ length: inFlight }, () => sample(() => update().then(() => 0), count / inFlight)),
  )
  return count / ((board.nowNs - startNs) / 1e9)
}

export async function measureParallelBus(json: object, heapUpdates: number): Promise<Figures> {
  const board = await makeBoard({ kind: "pico", json })
  let firstTextNs = 0
  board.module.onOperation = ({ timeNs }) => (firstTextNs ||= glass(board)[1] === "24x2 ready" ? timeNs : 0)
  const lcd = await connect({ port: board })
  const client = await foreignClient(board)
  const allCells = swappingRows()
  let count = 0
  const oneCell = () => [`${"abcdefghij"[count++ % 10]}`.padEnd(24, "."), "".padEnd(24, ".")]
  const showAll = () => lcd.show(allCells())
  const showOne = () => lcd.show(oneCell())
  const viaLibrary = (rows: string[]) => latency(board, rows, () => lcd.show(rows))
  const viaRegister = (rows: string[]) =>
    latency(board, rows, () => client.set(MESSAGE_REGISTER, rows.join("\n")))
  const medianMs = async (measure: () => ReturnType<typeof latency>) =>
    median(await sample(async () => (await measure()).totalMs))
  const figures: Figures = {}

  await showAll()
  let operations = record(board)
  for (let turn = 0; turn < 60; turn++) await showAll()
  figures[ROW.character] = characterUs(operations)
  operations = record(board)
  const codes = randomCodes(2400)
  for (let at = 0; at < codes.length; at += 24) await lcd.data(codes.slice(at, at + 24))
  figures[ROW.randomCode] = characterUs(operations)

  await showAll()
  await board.run(200)
  figures[ROW.allCells] = await medianMs(() => viaLibrary(allCells()))
  await showOne()
  figures[ROW.oneCell] = await medianMs(() => viaLibrary(oneCell()))
  figures["48 through the message register, ms"] = await medianMs(() => viaRegister(allCells()))
  figures[ROW.firstText] = firstTextNs / 1e9
  // A raw instruction makes the library read what the register has written.
  await lcd.instruction(0x0c)

  figures["48-cell updates a second, each awaited"] = await updatesPerSecond(board, 1, 200, showAll)
  figures["48-cell updates a second, 4 in flight"] = await updatesPerSecond(board, 4, 200, showAll)
  figures["1-cell updates a second, 4 in flight"] = await updatesPerSecond(board, 4, 200, showOne)

  const heapKb = async () =>
    (await liveHeapBytes(board, () => updatesPerSecond(board, 1, 100, showAll))) / 1024
  figures["Heap in use, KB"] = await heapKb()
  await updatesPerSecond(board, 4, heapUpdates, showOne)
  figures[`Heap after ${heapUpdates} updates, KB`] = await heapKb()

  await showOne()
  figures["Processor time of repair, %"] = await repairPercent(board, (on) => lcd.setRepair(on))
  const boardMs = async () => (await viaLibrary(oneCell())).boardMs
  const undisturbedMs = median(await sample(boardMs))
  figures["Worst delay by repair, ms"] = (await worstLatencyMs(board, boardMs)) - undisturbedMs

  const last = allCells()
  await lcd.show(last)
  assert.deepEqual([glass(board), board.panics, board.module.violations], [last, [], []])
  figures["Worst time to repair a glitch, s"] = await worstRepairS(board)
  await lcd.close()
  return figures
}
