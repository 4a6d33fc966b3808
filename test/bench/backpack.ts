import assert from "node:assert/strict"
import { connect } from "../../src/host/index.js"
import { glass, makeBoard, record } from "../support/rig.js"
import { characterUs, type Figures, latency, median, sample, swappingRows } from "./measure.js"
import { ROW } from "./parallel-bus.js"
import { repairPercent, worstRepairS } from "./repair.js"

export async function measureBackpack(khz: number): Promise<Figures> {
  const board = await makeBoard({
    kind: "pico",
    json: { module: "24x2", backpack: { type: "pcf8574", khz } },
  })
  let firstTextNs = 0
  board.module.onOperation = ({ timeNs }) => (firstTextNs ||= glass(board)[1] === "24x2 ready" ? timeNs : 0)
  const lcd = await connect({ port: board })
  const allCells = swappingRows()
  const figures: Figures = {}

  await lcd.setRepair(false)
  await lcd.show(allCells())
  await board.run(300)
  const operations = record(board)
  // From the first rise of E to the fall that ends the last cell.
  const onBusMs = await sample(async () => {
    let firstNs = 0
    board.module.onEdge = (timeNs) => (firstNs ||= timeNs)
    await lcd.show(allCells())
    return (operations.findLast(({ kind }) => kind === "write")!.timeNs - firstNs) / 1e6
  }, 21)
  board.module.onEdge = undefined
  figures[ROW.character] = characterUs(operations)
  figures["48 cells on the bus, ms"] = median(onBusMs)
  const latencyMs = async (rows: string[]) => (await latency(board, rows, () => lcd.show(rows))).totalMs
  figures[ROW.allCells] = median(await sample(() => latencyMs(allCells()), 21))
  figures[ROW.firstText] = firstTextNs / 1e9

  const last = allCells()
  await lcd.show(last)
  const backS = await sample(async (turn) => {
    await board.run(230 * turn)
    const lostNs = board.nowNs
    board.backpack!.powerCycle()
    while (glass(board).join() !== last.join()) await board.run(5)
    return (board.nowNs - lostNs) / 1e9
  }, 4)
  figures["Worst time to come back from a power cut, s"] = Math.max(...backS)
  figures["Processor time of repair, %"] = await repairPercent(board, (on) => lcd.setRepair(on))
  assert.deepEqual([glass(board), board.panics, board.module.violations], [last, [], []])
  figures["Worst time to repair a glitch, s"] = await worstRepairS(board)
  await lcd.close()
  return figures
}
