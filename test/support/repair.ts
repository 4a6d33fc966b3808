import assert from "node:assert/strict"
import type { SimulatedBoard } from "../../src/sim/index.js"

const LIMIT_MS = 5000
/** Longer than the pause between two slices. */
const STEP_MS = 80

async function runUntil(board: SimulatedBoard, hasPulses: boolean): Promise<void> {
  for (let waitedMs = 0; waitedMs < LIMIT_MS; waitedMs += STEP_MS) {
    const before = board.module.enablePulses
    await board.run(STEP_MS)
    if (board.module.enablePulses > before === hasPulses) return
  }
  assert.fail(hasPulses ? "no repair came" : "the bus never fell quiet")
}

export const untilQuiet = (board: SimulatedBoard) => runUntil(board, false)

/** Runs until a whole cycle of repair has passed, on a board that does nothing else. */
export async function afterNextRepair(board: SimulatedBoard): Promise<void> {
  for (const hasPulses of [false, true, false]) await runUntil(board, hasPulses)
}
