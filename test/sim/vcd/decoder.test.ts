import assert from "node:assert/strict"
import { test } from "node:test"
import { Line } from "../../../src/sim/model/lines.js"
import { TIMINGS } from "../../../src/sim/model/timings.js"
import { CaptureDecoder } from "../../../src/sim/vcd/index.js"
import { rowsOf } from "../../support/pin-driver.js"
import { needsSharedFiles } from "../../support/shared-files.js"
import { brokenRules } from "../model/support.js"
import { assertReproduced, readTraces } from "../model/traces.js"
import { CONTROL, decode, dump, GLASS, HELLO, numbered, record, sample, writeHello } from "./support.js"

test("Every reference trace decodes to its expected state", needsSharedFiles, async (context) => {
  for (const trace of readTraces()) {
    await context.test(`${trace.name} is reproduced`, () => {
      const capture = decode(trace.vcd, trace.expected)
      assertReproduced(trace, capture, capture.operations)
    })
  }
})

test("A byte that comes too early is reported and still shown", () => {
  const capture = decode(record((driver) => driver.start(4).byte(0, 0x01).write("A23")))
  assert.deepEqual([rowsOf(capture)[0], brokenRules(capture)], ["A23", ["write-while-busy"]])
})

test("The Newhaven figures are the default, and others can be chosen", () => {
  const vcd = record((driver) => driver.start(4).byte(1, 0x41).wait(40_000).write("B"))
  assert.deepEqual(brokenRules(decode(vcd)), [])
  assert.deepEqual(brokenRules(decode(vcd, { timing: TIMINGS.slowest })), ["write-while-busy"])
})

test("A time is too short only if sampling cannot explain it", () => {
  const vcd = record((driver) => driver.start(4).byte(1, 0x41).wait(33_000).write("B"))
  assert.deepEqual(brokenRules(decode(vcd, { sampleRateHz: 500_000 })), ["write-while-busy"])
  assert.deepEqual(brokenRules(decode(vcd, { sampleRateHz: 400_000 })), [])
  assert.deepEqual(brokenRules(decode(`$comment Acquisition with 8/8 channels at 400 kHz $end\n${vcd}`)), [])
})

test("A part that has answered ready may be written to before the datasheet's time", () => {
  const withStatus = (status: number) => {
    const samples = sample((driver) => {
      driver.start(8).byte(0, 0x01).wait(900_000).read(0)
      driver.write("A")
    })
    const reading = (levels: number) => levels >> Line.rw === 3
    const signals = { ...CONTROL, rw: Line.rw, ...numbered("d", 0) }
    return decode(
      dump(
        samples.map(([ns, levels]) => [ns, reading(levels) ? (levels & ~0xff) | status : levels]),
        signals,
      ),
    )
  }
  assert.deepEqual(brokenRules(withStatus(0x00)), [])
  assert.deepEqual(brokenRules(withStatus(0x80)), ["write-while-busy"])
})

test("Instructions come out while the capture is still being read", () => {
  const vcd = Buffer.from(record((driver) => driver.start(4).write("x".repeat(1000))))
  let count = 0
  const decoder = new CaptureDecoder({ ...GLASS, onOperation: () => count++ })
  decoder.write(vcd.subarray(0, vcd.length / 2))
  assert.ok(count > 450 && count < 550, `${count}`)
})

test("Traffic for other chips on the data lines, while E is low, changes nothing", () => {
  const vcd = record((driver) => {
    driver.start(8)
    for (let count = 0; count < 1000; count++) driver.present(1, count).wait(100)
    writeHello(driver)
  })
  const capture = decode(vcd)
  assert.deepEqual([rowsOf(capture), capture.violations], [HELLO, []])
})
