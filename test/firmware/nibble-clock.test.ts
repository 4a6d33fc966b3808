import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { Line } from "../../src/sim/index.js"
import { userProgram } from "../../src/tools/image/program.js"
import { EIGHT_BIT, glass, MACHINES, makeBoard, needsPico, record, rig } from "../support/rig.js"

const EVERY_BYTE = Array.from({ length: 256 }, (_, byte) => byte)
/** It changes the fewest lines on either bus, so no byte leaves a shorter gap. */
const QUICKEST_BYTE = 0x66
const WIDTHS = { 4: [18, 19, 20, 21], 8: EIGHT_BIT }
const RUNS = [
  ...MACHINES,
  { kind: "vm", name: "at 2 µs a pin write", options: {}, pinWriteNs: 2000 } as const,
]

const programWith = (data: number[], rest = "") => `import * as ds from "@devicescript/core"
import { startLcd } from "nibble-lcd/firmware"
const pins = { rs: ds.gpio(16), e: ds.gpio(17), data: [${data.map((pin) => `ds.gpio(${pin})`)}] }
const { lcd } = await startLcd({ columns: 24, rows: 2, repair: false, pins })
${rest}`

for (const [width, data] of Object.entries(WIDTHS)) {
  const json = { module: "24x2", repair: false, pins: { data } }
  describe(`the clocks of a ${width}-bit bus`, () => {
    for (const { name, options, ...machine } of RUNS) {
      for (const whose of ["stock", "program"]) {
        it(
          `send every byte and keep the gap before and after it: the ${whose}'s, ${name}`,
          options,
          async (t) => {
            const target = machine.kind === "vm" ? "vm" : "board"
            const program = whose === "stock" ? undefined : userProgram(programWith(data), target)
            const { board, lcd } = await rig(t, { ...machine, json, program })
            await lcd.clear()
            const bytes = [...EVERY_BYTE.flatMap((byte) => [byte, QUICKEST_BYTE]), 0xff, 0xff]
            const operations = record(board)
            await lcd.data(bytes.slice(0, 257))
            await lcd.data(bytes.slice(257))
            assert.deepEqual(
              operations.filter(({ kind }) => kind === "write").map(({ value }) => value),
              bytes,
            )
          },
        )
      }
    }

    async function leastGapNs(t, pins: object) {
      const { board, lcd, module } = await rig(t, { kind: "pico", json: { ...json, pins } })
      let [endNs, leastNs] = [-Infinity, Infinity]
      module.onOperation = ({ timeNs }) => (endNs = timeNs)
      module.onEdge = (timeNs, line, level) => {
        if (line === Line.e && level) leastNs = Math.min(leastNs, timeNs - endNs)
      }
      // Enough for the heap to be collected many times over.
      for (let turn = 0; turn < 12; turn++) await lcd.data(Array(480).fill(QUICKEST_BYTE))
      assert.deepEqual(board.module.violations, [])
      return leastNs
    }

    it(
      "keep 61 µs between the quickest bytes, on any pins and in any state of the heap",
      needsPico,
      async (t) => {
        const usual = await leastGapNs(t, { data })
        const other = await leastGapNs(t, {
          rs: 28,
          e: 2,
          data: [27, 3, 11, 26, 14, 5, 12, 10].slice(-data.length),
        })
        t.diagnostic(`${usual} and ${other} ns`)
        assert.ok(Math.min(usual, other) >= 61_000, `${usual} and ${other} ns`)
        assert.ok(Math.abs(usual - other) < 1000, `${usual} and ${other} ns`)
      },
    )
  })
}

it("a second startLcd, on another E, leaves the first display working", async () => {
  const second = `const other = await startLcd({ columns: 24, rows: 2, pins: { ...pins, e: ds.gpio(5) }, keepAwake: false })
await other.lcd.show("second")
await lcd.show("first")`
  const board = await makeBoard({ program: userProgram(programWith(WIDTHS[4], second), "vm") })
  await board.run(3000)
  assert.deepEqual([glass(board), board.panics], [["first", ""], []])
})
