import assert from "node:assert/strict"
import type { SimulatedBoard } from "../../src/sim/index.js"

const LIMIT_NS = 5e9

/** Runs until a whole cycle of repair has passed, on a board that does nothing else. */
export async function afterNextRepair(board: SimulatedBoard): Promise<void> {
  const startNs = board.nowNs
  const runWhile = async (wantsPulses: boolean) => {
    for (let pulses = -1; pulses < 0 || board.module.enablePulses > pulses === wantsPulses;) {
      assert.ok(board.nowNs - startNs < LIMIT_NS, "no repair came")
      pulses = board.module.enablePulses
      await board.run(80)
    }
  }
  await runWhile(true)
  await runWhile(false)
  await runWhile(true)
}
