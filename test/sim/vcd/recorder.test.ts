import assert from "node:assert/strict"
import { test } from "node:test"
import { allLines, Line } from "../../../src/sim/model/lines.js"
import { SimulatedModule } from "../../../src/sim/model/module.js"
import { VcdRecorder } from "../../../src/sim/vcd/index.js"
import { PinDriver, rowsOf } from "../../support/pin-driver.js"
import { decode, FOUR_BIT_LINES, GLASS, record, writeHello } from "./support.js"

const DATA = ["d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7"]

test("A recording has one-bit wires rs, e and d0 to d7, and rw where that is wired", () => {
  const names = (vcd: string) => [...vcd.matchAll(/\$var wire 1 \S+ (\S+)/g)].map(([, name]) => name)
  assert.deepEqual(names(record(() => {}, FOUR_BIT_LINES)), ["rs", "e", ...DATA])
  assert.deepEqual(names(record(() => {}, allLines)), ["rs", "rw", "e", ...DATA])
})

for (const busWidth of [4, 8] as const) {
  test(`A recording of the ${busWidth}-bit bus decodes to the state of the module, reads included`, () => {
    let state = {}
    const vcd = record((driver) => {
      writeHello(driver.start(busWidth))
        .instruction(0x48)
        .write([1, 2, 3])
        .instruction(0x0f, 0x18, 0x80)
        .read(1)
      state = driver.module.state()
    })
    const capture = decode(vcd)
    assert.deepEqual(capture, { ...capture, ...state, violations: [] })
    assert.deepEqual([capture.operations.at(-1)?.kind, capture.operations.at(-1)?.value], ["read", 0x48])
  })
}

test("A stray pulse is in the recording", () => {
  const vcd = record((driver) => driver.module.strayPulse(driver.start(8).write("a").timeNs))
  assert.equal(rowsOf(decode(vcd))[0], "aa")
})

test("A long recording is written as it goes, in pieces of bounded size", () => {
  const module = new SimulatedModule(GLASS)
  const lengths: number[] = []
  new VcdRecorder(module, (text) => lengths.push(text.length))
  new PinDriver(module).start(4).write("text".repeat(500))
  assert.ok(lengths.length > 5 && Math.max(...lengths) < 17_000, lengths.join())
})

test("Another listener hears every edge, during the recording and after it", () => {
  const module = new SimulatedModule(GLASS)
  const heard: number[] = []
  module.onEdge = (timeNs) => heard.push(timeNs)
  let vcd = ""
  const recorder = new VcdRecorder(module, (text) => (vcd += text))
  module.setLine(10.4, Line.rs, 0)
  recorder.finish(10.4)
  module.setLine(20, Line.rs, 1)
  assert.deepEqual(heard, [10.4, 20])
  assert.match(vcd, /\n#10\n0\S\n#11\n$/)
})
