import assert from "node:assert/strict"
import { test } from "node:test"
import { MAX_STORED_VIOLATIONS } from "../../../src/sim/model/module.js"
import { BusLog, type LogLine, MAX_LOG_LINES } from "../../../src/sim/web/bus-log.js"
import { EIGHT_BIT, makeBoard, rig } from "../../support/rig.js"
import { breakRule } from "./support.js"

const texts = (lines: LogLine[]) => lines.map(({ text }) => text)

test("a run of data is one line, with letters as text and other bytes as codes", async (t) => {
  const { board, lcd, module } = await rig(t, { json: { module: "24x2", repair: false } })
  await lcd.clear()
  const log = new BusLog(module)
  await lcd.write(1, 2, '"21°C')
  await board.run(20)
  assert.deepEqual(texts(log.latest(board.nowNs).changes), [
    "Set DDRAM address 0x42",
    String.raw`Write "\"21" 0xDF "C"`,
    "Set DDRAM address 0x47",
  ])
})

for (const [name, options] of Object.entries({
  "a 4-bit bus": {},
  "an 8-bit bus": { json: { module: "24x2", pins: { data: EIGHT_BIT } } },
  "slow timing": { json: { module: "24x2", timing: "slow" } },
  "a fast chip": { pinWriteNs: 2000 },
})) {
  test(`with ${name}, the repair's traffic does not push the last change out of the list`, async (t) => {
    const { board, lcd, module } = await rig(t, options)
    await lcd.clear()
    const log = new BusLog(module)
    await lcd.show("Hello")
    await board.run(20)
    const before = structuredClone(log.latest(board.nowNs).changes)
    assert.ok(texts(before).includes('Write "Hello"'))
    await board.run(10_000)
    const { all, changes } = log.latest(board.nowNs)
    assert.deepEqual(changes, before)
    assert.equal(all.length, MAX_LOG_LINES)
    assert.ok(texts(all).includes("Return home"))
  })
}

test("the newest violations are listed, also when the module has stopped storing them", async () => {
  const board = await makeBoard({ json: { module: "24x2", repair: false } })
  const log = new BusLog(board.module)
  await board.run(3000)
  while (board.module.violationCount <= MAX_STORED_VIOLATIONS) breakRule(board)
  await board.run(1000)
  breakRule(board)
  const { violations } = log.latest(board.nowNs)
  assert.equal(violations.length, MAX_LOG_LINES)
  const newest = violations.filter(({ timeNs }) => timeNs === board.nowNs)
  assert.match(texts(newest).join("\n"), /^enable-pulse-width: E is high for 0 ns/m)
})
