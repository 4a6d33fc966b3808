import { isDeepStrictEqual } from "node:util"
import type { SimulatedBoard } from "../../src/sim/index.js"
import type { PicoMachine } from "../../src/sim/pico/machine.js"
import { sample } from "./measure.js"

/** What the processor works with repair on, less what it works with repair off. */
export async function repairPercent(board: SimulatedBoard, setRepair: (on: boolean) => Promise<void>) {
  const machine = board.machine as PicoMachine
  const durationMs = 16_000
  const busyPercent = async (on: boolean) => {
    await setRepair(on)
    await board.run(2000)
    const before = machine.busyNs
    await board.run(durationMs)
    return (machine.busyNs - before) / 1e4 / durationMs
  }
  const withoutRepair = await busyPercent(false)
  return (await busyPercent(true)) - withoutRepair
}

/** Runs until the first change on the pins of this slice of the next cycle. */
async function untilSlice(board: SimulatedBoard, slice: number): Promise<void> {
  for (let passed = 0; passed <= slice; passed++) {
    let edgeNs = board.nowNs
    board.module.onEdge = (timeNs) => (edgeNs = timeNs)
    // Longer than the wait for Home within a slice.
    while (board.nowNs - edgeNs < (passed ? 5.2e6 : 100e6)) await board.run(0.2)
    for (const quietNs = edgeNs; edgeNs === quietNs;) await board.run(0.05)
    board.module.onEdge = undefined
  }
}

/** The worst latency of updates that are sent just as a slice begins. */
export async function worstLatencyMs(board: SimulatedBoard, update: () => Promise<number>): Promise<number> {
  return Math.max(...(await sample((turn) => untilSlice(board, turn % 4).then(update), 20)))
}

/** A stray pulse and a flipped bit at the start of each slice in turn: the worst is one that a cycle has just missed. */
export async function worstRepairS(board: SimulatedBoard): Promise<number> {
  const { module } = board
  // A bus that is out of step can also write to addresses that have no memory.
  const lines = () => [0x00, 0x40].map((line) => [...module.ddram.subarray(line, line + 40)])
  const held = () => [{ ...module.state(), violations: undefined }, lines(), [...module.cgram]]
  await untilSlice(board, 0)
  await board.run(500)
  const right = held()
  const times = await sample(async (slice) => {
    await untilSlice(board, slice)
    const faultNs = board.nowNs
    module.strayPulse(faultNs)
    module.corrupt("cgram", 0, module.cgram[0] ^ 1)
    do await board.run(2)
    while (!isDeepStrictEqual(held(), right))
    return (board.nowNs - faultNs) / 1e9
  }, 6)
  return Math.max(...times)
}
