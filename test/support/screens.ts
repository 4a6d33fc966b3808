import type { SimulatedBoard } from "../../src/sim/index.js"

const PROSE = "The quick brown fox, 25 C at 12:30; Jumps over (42%) LAZY dogs & 7 cats! "

/** Mixed text in which every cell differs from the screen before. */
export function* changingScreens(columns: number, rows: number): Generator<string[], never> {
  let before: string[] = Array(rows).fill(" ".repeat(columns))
  for (let turn = 0; ; turn++) {
    before = before.map((old, row) =>
      Array.from(old, (was, column) => {
        const letter = PROSE[(turn * 7 + row * columns + column) % PROSE.length]
        return letter === was ? (was === "x" ? "y" : "x") : letter
      }).join(""),
    )
    yield before
  }
}

/** The live heap during `work`: the least in use at any byte on the bus, which is just after a collection. */
export async function liveHeapBytes(board: SimulatedBoard, work: () => Promise<unknown>): Promise<number> {
  let least = Infinity
  const earlier = board.module.onOperation
  board.module.onOperation = () => (least = Math.min(least, board.machine.heapBytes()))
  await work()
  board.module.onOperation = earlier
  return least
}

const LETTER_SETS = ["ЖЩЮЯБДЛФ", "żłęśćźąń"].map((letters) => [...letters])

/** Every cell has a drawn letter, and all eight of them change from one turn to the next. */
export function drawnScreen(columns: number, rows: number, turn: number): string[] {
  const letters = LETTER_SETS[turn % 2]
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => letters[(column + turn * row) % 8]).join(""),
  )
}
