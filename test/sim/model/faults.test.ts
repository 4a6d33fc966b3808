import assert from "node:assert/strict"
import { test } from "node:test"
import { allLines, Line } from "../../../src/sim/model/lines.js"
import type { WiringFault } from "../../../src/sim/model/wires.js"
import { rowsOf } from "../../support/pin-driver.js"
import { brokenRules, started } from "./support.js"

test("A stray pulse puts a 4-bit bus out of step, breaks no rule, and is mended by a reset", () => {
  const { module, driver } = started()
  module.strayPulse(driver.write("a").timeNs)
  driver.wait(200_000).nibble(4, 1).wait(200_000)
  // The 1 that "a" left on the lines has become a high nibble.
  assert.deepEqual([...module.ddram.slice(0, 2)], [0x61, 0x14])
  driver.nibble(2, 1).start(4).instruction(0x80).write("ok")
  assert.deepEqual(rowsOf(module.state()), ["ok", ""])
  assert.deepEqual(module.violations, [])
})

test("A stray pulse repeats the byte on an 8-bit bus, unless the controller is busy", () => {
  const { module, driver } = started(8)
  module.strayPulse(driver.write("a").timeNs)
  module.strayPulse(driver.wait(200_000).byte(1, 0x62).timeNs)
  assert.equal(rowsOf(module.state())[0], "aab")
})

test("A missed pulse loses one transfer, though the board has made it", () => {
  const { module, driver } = started(8)
  const before = module.enablePulses
  module.missNextPulse()
  driver.write("abc")
  assert.equal(rowsOf(module.state())[0], "bc")
  assert.equal(module.enablePulses - before, 3)
})

test("A corrupted byte shows in either memory, and is what a read returns", () => {
  const { module, driver } = started()
  driver.write("abc")
  module.corrupt("ddram", 1, 0x58)
  module.corrupt("cgram", 9, 0x15)
  assert.equal(rowsOf(module.state())[0], "aXc")
  assert.equal(driver.instruction(0x49).read(1), 0x15)
})

test("Without power the module takes nothing in and holds no line", () => {
  const { module, driver } = started(8)
  module.powerOff(driver.write("old").timeNs)
  driver.write("new")
  assert.deepEqual(rowsOf(module.state()), ["", ""])
  assert.equal(module.readLine(Line.d7), undefined)
  assert.deepEqual(module.violations, [])
})

test("After a power cut the module is reset, has garbage for glyphs, and needs its wait again", () => {
  const { module, driver } = started()
  module.powerOn(driver.write("old").nibble(4).timeNs)
  const state = module.state()
  assert.deepEqual([state.busWidth, state.lines, state.display, ...rowsOf(state)], [8, 1, false, "", ""])
  assert.ok(new Set(state.cgram).size > 16)
  driver.wait(39_000_000).nibble(3).wait(1_000_000).start(4).write("new")
  assert.deepEqual(brokenRules(module), ["power-on-wait"])
  assert.deepEqual(rowsOf(module.state()), ["new", ""])
})

const WIRING: [what: string, fault: WiringFault, stored: number, readBack: number][] = [
  ["stuck high", { kind: "stuck", line: Line.d1, level: 1 }, 0x43, 0x43],
  ["stuck low", { kind: "stuck", line: Line.d6, level: 0 }, 0x01, 0x01],
  ["open", { kind: "open", line: Line.d2 }, 0x45, 0x41],
  ["swapped with another", { kind: "swapped", lines: [Line.d0, Line.d1] }, 0x42, 0x41],
]

for (const [what, fault, stored, readBack] of WIRING) {
  test(`A data line that is ${what} acts on the byte both on its way in and on its way out`, () => {
    const { module, driver } = started(8)
    module.wiringFault = fault
    driver.write([0x41])
    assert.equal(module.ddram[0], stored)
    module.wiringFault = undefined
    driver.instruction(0x80)
    module.wiringFault = fault
    assert.equal(driver.read(1), readBack)
  })
}

test("With DB7 stuck high the busy flag never clears", () => {
  const { module, driver } = started()
  module.wiringFault = { kind: "stuck", line: Line.d7, level: 1 }
  assert.equal(driver.wait(1e9).read(0) & 0x80, 0x80)
})

test("An open R/W means read, so that every write contends", () => {
  const { module, driver } = started(8)
  module.wiringFault = { kind: "open", line: Line.rw }
  driver.write("ab")
  assert.deepEqual(rowsOf(module.state()), ["", ""])
  assert.deepEqual(brokenRules(module), ["bus-contention", "bus-contention"])
})

test("An R/W without a wire is on ground, whatever the board does", () => {
  const { module, driver } = started(8, { wired: allLines.filter((line) => line !== Line.rw) })
  driver.present(1, 0x41).set(Line.rw, 1).pulse()
  assert.equal(rowsOf(module.state())[0], "A")
  assert.equal(module.readLine(Line.rw), undefined)
})
