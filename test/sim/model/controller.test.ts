import assert from "node:assert/strict"
import { test } from "node:test"
import { SimulatedModule } from "../../../src/sim/model/module.js"
import { TIMINGS } from "../../../src/sim/model/timings.js"
import { startStates } from "../../support/controller-states.js"
import { PinDriver, rowsOf } from "../../support/pin-driver.js"
import { started } from "./support.js"

for (const busWidth of [4, 8] as const) {
  test(`Text written on the ${busWidth}-bit bus is on the glass and can be read back`, () => {
    const { module, driver } = started(busWidth)
    driver.write("Hello").instruction(0xc1).write("world")
    assert.deepEqual(rowsOf(module.state()), ["Hello", " world"])
    assert.deepEqual(module.state().cursorCell, { row: 1, column: 6 })
    assert.equal(driver.read(0), 0x46)
    driver.instruction(0x80)
    assert.equal(String.fromCharCode(driver.read(1), driver.read(1)), "He")
    assert.deepEqual(module.violations, [])
  })
}

test("The busy flag is set until the instruction has run", () => {
  const { module, driver } = started()
  assert.equal(driver.byte(0, 0x01).wait(4_000_000).read(0), 0x80)
  assert.equal(driver.wait(100_000).read(0), 0x00)
  assert.deepEqual(module.violations, [])
})

test("The first read after a write is stale", () => {
  const { driver } = started()
  driver.write("abc").instruction(0x80).write("X")
  assert.equal(String.fromCharCode(driver.read(1), driver.read(1)), "Xc")
})

test("The address counter runs through both lines as one ring, in both directions", () => {
  const { module, driver } = started()
  const after = (...instructions: number[]) => driver.instruction(...instructions).read(0)
  assert.deepEqual([after(0xa7, 0x14), after(0x10), after(0xe7, 0x14), after(0x10)], [0x40, 0x27, 0x00, 0x67])
  assert.deepEqual([after(0x20, 0xa7, 0x14), after(0xcf, 0x14), after(0x10)], [0x28, 0x00, 0x4f])
  assert.deepEqual([after(0x7f, 0x14), after(0x10)], [0x00, 0x3f])
  assert.equal(module.state().cursorCell, null)
})

test("Each line shifts as its own ring, and Home undoes the shift", () => {
  const { module, driver } = started()
  driver.write("a").instruction(0xa7).write("zb").instruction(0x1c)
  assert.deepEqual(rowsOf(module.state()), ["za", " b"])
  assert.equal(module.state().shiftLeft, 39)
  driver.instruction(0x02)
  assert.deepEqual(rowsOf(module.state()), ["a", "b"])
})

test("Clear sets increment, keeps auto-shift and selects DDRAM, while Home keeps decrement", () => {
  const { module, driver } = started()
  driver.write("old").instruction(0x05, 0x02)
  assert.equal(module.state().increment, false)
  driver.instruction(0x48, 0x01)
  const { increment, autoShift, addressTarget } = module.state()
  assert.deepEqual([increment, autoShift, addressTarget], [true, true, "ddram"])
  assert.deepEqual(rowsOf(module.state()), ["", ""])
})

test("Auto-shift follows DDRAM writes, but neither CGRAM writes nor reads", () => {
  const { module, driver } = started()
  driver.instruction(0x07, 0x48).write([0x1f]).instruction(0x80).read(1)
  assert.deepEqual([module.state().shiftLeft, module.cgram[8]], [0, 0x1f])
  driver.write("ab")
  assert.equal(module.state().shiftLeft, 2)
})

test("Four rows and a split row start at their usual addresses", () => {
  const fourRows = started(4, { columns: 20, rows: 4 })
  for (const [row, address] of [0x00, 0x40, 0x14, 0x54].entries()) {
    fourRows.driver.instruction(0x80 | address).write(`${row}`)
  }
  assert.deepEqual(rowsOf(fourRows.module.state()), ["0", "1", "2", "3"])

  const split = started(4, { columns: 16, rows: 1, split: true })
  split.driver.write("left hal--").instruction(0xc0).write("f right")
  assert.deepEqual(rowsOf(split.module.state()), ["left half right"])
})

test("One-line mode darkens the second row, and only there is the font tall", () => {
  const { module, driver } = started()
  driver.instruction(0xc0).write("two").instruction(0x2c)
  assert.equal(module.state().tallFont, false)
  driver.instruction(0x24)
  assert.equal(module.state().tallFont, true)
  assert.deepEqual(rowsOf(module.state()), ["", ""])
})

test("The 18 start states differ, and the reset by instruction recovers from each", () => {
  const firstBytes = startStates.map((state) => {
    const module = new SimulatedModule({ columns: 8, rows: 2, timing: TIMINGS.slow })
    state.prepare(module)
    assert.deepEqual(rowsOf(module.state()), ["ld text.", "ld text."])
    const bytes: number[] = []
    module.onOperation = ({ value }) => bytes.push(value)
    new PinDriver(module, 100_000_000).start(4).instruction(0x01).write("new")
    assert.deepEqual(rowsOf(module.state()), ["new", ""], state.name)
    assert.deepEqual(module.violations, [], state.name)
    return `${bytes[0]} of ${bytes.length}`
  })
  assert.equal(new Set(firstBytes).size, 18)
})
