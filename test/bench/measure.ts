import assert from "node:assert/strict"
import type { SimulatedBoard } from "../../src/sim/index.js"
import { dice } from "../support/dice.js"
import type { record } from "../support/rig.js"

/** A column of a table, by the names of its rows. */
export type Figures = Record<string, number>

export const MIXED_ROWS = ["Quartz-vixen/Jumpy#48.5V", "eth0:912kB/s_load=0.73%!"]
const SAMPLES = 61
/** No multiple of the firmware's timers, so that samples meet them in every phase. */
const PAUSE_MS = 47

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The two rows, swapped each time, so that all 48 cells change. */
export function swappingRows(): () => string[] {
  let rows = MIXED_ROWS
  return () => (rows = rows.toReversed())
}

export function randomCodes(count: number): number[] {
  const roll = dice(256)
  return Array.from({ length: count }, () => roll(256))
}

export async function sample(measure: (turn: number) => Promise<number>, count = SAMPLES): Promise<number[]> {
  const values = []
  for (let turn = 0; turn < count; turn++) values.push(await measure(turn))
  return values
}

/** The mean time from one data byte to the next in the same run, collections of the heap included. */
export function characterUs(operations: ReturnType<typeof record>): number {
  const gaps = operations.flatMap((operation, at) =>
    at > 0 && operation.kind === "write" && operations[at - 1].kind === "write"
      ? [operation.timeNs - operations[at - 1].timeNs]
      : [],
  )
  assert.ok(gaps.length > 100)
  return gaps.reduce((sum, gap) => sum + gap) / gaps.length / 1000
}

/** Emulated time until the screen shows the rows, and the real time that the host spends before it sends. */
export async function latency(board: SimulatedBoard, rows: string[], send: () => unknown) {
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
  board.module.onOperation = undefined
  assert.ok(shownNs, "the rows never showed")
  const boardMs = (shownNs - startNs) / 1e6
  return { boardMs, totalMs: boardMs + hostMs }
}

export function printTable(title: string, columns: Record<string, Figures>): void {
  const names = new Set(Object.values(columns).flatMap(Object.keys))
  const line = (cells: string[]) => console.log(`| ${cells.join(" | ")} |`)
  const format = (value?: number) =>
    value === undefined ? "" : value < 100 ? value.toPrecision(3) : value.toFixed(0)
  console.log()
  line([title, ...Object.keys(columns)])
  console.log("|---".repeat(1 + Object.keys(columns).length) + "|")
  for (const name of names) line([name, ...Object.values(columns).map((figures) => format(figures[name]))])
}
