import assert from "node:assert/strict"
import { test } from "node:test"
import { resolveConfig } from "../../../src/host/config/index.js"
import { planBus } from "../../../src/tools/wiring/bus.js"
import { expandRanges } from "../../host/config/support.js"

/** The pins that may not float: all but the 74AHCT245's outputs. */
const MUST_BE_WIRED: Record<string, number[]> = {
  "74AHCT245": expandRanges("1-10,19,20"),
  "74LVC4245A": expandRanges("1-24"),
}

for (const data of [expandRanges("0-3"), expandRanges("0-7")]) {
  for (const [levelShifter, rw] of [["one-way"], ["two-way"], ["two-way", 22]]) {
    test(`${data.length} data lines, ${levelShifter}${rw ? " with R/W" : ""}: no shifter input floats or is wired twice`, () => {
      const { lines, shifters } = planBus(resolveConfig({ module: "16x2", levelShifter, pins: { data, rw } }))
      assert.equal(lines.filter(({ channel }) => channel).length, data.length + (rw ? 3 : 2))
      for (const { part, lines, ties } of shifters) {
        const wired = [
          ...ties.flatMap(({ pins }) => pins),
          ...lines.flatMap(({ channel }) => [channel!.boardSide, channel!.moduleSide]),
        ]
        assert.equal(new Set(wired).size, wired.length)
        assert.deepEqual(
          MUST_BE_WIRED[part].filter((pin) => !wired.includes(pin)),
          [],
        )
      }
    })
  }
}

test("on a bus that reads, the module's data lines meet only the 5 V side of the two-way shifter", () => {
  const pins = { data: expandRanges("0-7"), rw: 22 }
  const { lines, ties } = planBus(resolveConfig({ module: "16x2", levelShifter: "two-way", pins }))
    .shifters[1]
  assert.deepEqual(
    lines.map(({ channel }) => channel!.moduleSide),
    expandRanges("3-10"),
  )
  assert.deepEqual(
    lines.map(({ channel }) => channel!.boardSide),
    expandRanges("14-21").reverse(),
  )
  assert.deepEqual(ties.find(({ to }) => to === "5 V")!.pins, [1])
})
