import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { boardWithProgram } from "../../support/remote-program.js"
import { FULL, LONG, makeBoard, needsPico } from "../../support/rig.js"
import { PAGES } from "./reference.js"
import { runSequence } from "./sequence.js"

// NIBBLE_LCD_SEEDS=17 runs one sequence again, and NIBBLE_LCD_SEEDS=500-900 a range.
const [FIRST, LAST = FIRST] = (process.env.NIBBLE_LCD_SEEDS ?? `1-${LONG ? 10_000 : FULL ? 200 : 5}`)
  .split("-")
  .map(Number)

const stock = (module: string) => ({
  module,
  pins: { backlight: 15, keys: { up: 10, down: 11 } },
  screens: PAGES.map((rows) => ({ rows, seconds: 0 })),
})

/** The VM's bus is slower than a Pico's, so only the Pico is held to 25 ms. */
const BOARDS = {
  "a 20x4": { limitMs: 50, make: () => makeBoard({ json: stock("20x4") }) },
  "a 20x4 with a program": { limitMs: 50, make: boardWithProgram },
  "a 40x4": { limitMs: 50, make: () => makeBoard({ json: stock("40x4") }) },
  "a 16x2 behind a backpack": {
    limitMs: 120,
    make: () =>
      makeBoard({ json: { ...stock("16x2"), pins: { keys: { up: 10, down: 11 } } }, backpack: "pcf8574" }),
  },
  "the emulated Pico": { limitMs: 25, make: () => makeBoard({ json: stock("20x4"), kind: "pico" }) },
}

/** The first few need only two firmwares, which keeps the short run short. */
function boardOf(seed: number): keyof typeof BOARDS {
  if (seed % 200 === 100 && !needsPico.skip) return "the emulated Pico"
  if (seed % 10 === 6) return "a 40x4"
  if (seed % 10 === 8) return "a 16x2 behind a backpack"
  return seed % 2 ? "a 20x4" : "a 20x4 with a program"
}

describe("hosts, clients, a program, screens, alerts, values and repair, with pulled cables and restarts", () => {
  const all = Array.from({ length: LAST - FIRST + 1 }, (_, at) => FIRST + at)
  for (const [name, { make, limitMs }] of Object.entries(BOARDS)) {
    const seeds = all.filter((seed) => boardOf(seed) === name)
    if (seeds.length === 0) continue
    it(`never show a wrong picture on ${name}, in ${seeds.length} sequences`, async (t) => {
      let operations = 0
      const failures = []
      for (const seed of seeds) {
        operations += await runSequence(await make(), seed, limitMs).catch(
          (error) => (failures.push(error.message), 0),
        )
      }
      if (failures.length > 0) assert.fail(failures.slice(0, 20).join("\n\n"))
      assert.ok(operations > 500 * seeds.length)
      t.diagnostic(`${operations} bus operations were checked`)
    })
  }
})
