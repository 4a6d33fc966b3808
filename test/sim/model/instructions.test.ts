import assert from "node:assert/strict"
import { test } from "node:test"
import { describeOperation } from "../../../src/sim/model/describe.js"
import { SimulatedModule, type ModuleState } from "../../../src/sim/model/module.js"
import { PinDriver, rowsOf } from "../../support/pin-driver.js"
import { started } from "./support.js"

type Outcome = Partial<ModuleState> & { text?: string }

/** Each follows the text "abc". */
const INSTRUCTIONS: [byte: number, words: string, outcome: Outcome][] = [
  [0x00, "No instruction (0x00)", { text: "abc", addressCounter: 3 }],
  [0x01, "Clear display", { text: "", addressCounter: 0 }],
  [0x02, "Return home", { text: "abc", addressCounter: 0 }],
  [0x03, "Return home", { text: "abc", addressCounter: 0 }],
  [0x04, "Entry mode: decrement, auto-shift off", { increment: false, autoShift: false }],
  [0x07, "Entry mode: increment, auto-shift on", { increment: true, autoShift: true }],
  [0x08, "Display off, cursor off, blink off", { display: false, text: "abc" }],
  [0x0d, "Display on, cursor off, blink on", { display: true, cursor: false, blink: true }],
  [0x0e, "Display on, cursor on, blink off", { display: true, cursor: true, blink: false }],
  [0x10, "Move cursor left", { text: "abc", addressCounter: 2 }],
  [0x17, "Move cursor right", { text: "abc", addressCounter: 4 }],
  [0x18, "Shift display left", { text: "bc", addressCounter: 3, cursorCell: { row: 0, column: 2 } }],
  [0x1c, "Shift display right", { text: " abc", addressCounter: 3, cursorCell: { row: 0, column: 4 } }],
  [0x24, "Function set: 4-bit bus, 1 line, 5x11 font", { busWidth: 4, lines: 1, tallFont: true }],
  [0x30, "Function set: 8-bit bus, 1 line, 5x8 font", { busWidth: 8, lines: 1, tallFont: false }],
  [0x3c, "Function set: 8-bit bus, 2 lines, 5x8 font", { busWidth: 8, lines: 2, tallFont: false }],
  [0x6a, "Set CGRAM address 0x2A", { addressTarget: "cgram", addressCounter: 0x2a, cursorCell: null }],
  [0xc5, "Set DDRAM address 0x45", { addressTarget: "ddram", cursorCell: { row: 1, column: 5 } }],
]

for (const busWidth of [4, 8] as const) {
  for (const [value, words, outcome] of INSTRUCTIONS) {
    test(`On the ${busWidth}-bit bus, 0x${value.toString(16)} acts as "${words}"`, () => {
      const { module, driver } = started(busWidth)
      driver.write("abc").instruction(value)
      const state = { ...module.state(), text: rowsOf(module.state())[0] }
      assert.deepEqual(state, { ...state, ...outcome, violations: [] })
      assert.equal(describeOperation({ kind: "instruction", value }), words)
    })
  }

  test(`On the ${busWidth}-bit bus, a glyph is written and read back, and both are reported`, () => {
    const { module, driver } = started(busWidth)
    const words: string[] = []
    module.onOperation = (operation) => words.push(describeOperation(operation))
    driver.instruction(0x49).write([0x41, 0x1f]).instruction(0x49)
    assert.deepEqual([driver.read(1), driver.read(1), driver.read(0)], [0x41, 0x1f, 0x0b])
    assert.deepEqual([...module.cgram.slice(8, 12)], [0, 0x41, 0x1f, 0])
    assert.deepEqual(rowsOf(module.state()), ["", ""])
    assert.deepEqual(words.slice(1), [
      "Write 0x41 'A'",
      "Write 0x1F",
      "Set CGRAM address 0x09",
      "Read 0x41 'A'",
      "Read 0x1F",
      "Read status: ready, address 0x0B",
    ])
  })
}

test("After power-on the bus is 8 bits wide, one line is driven and the display is off", () => {
  const state = new SimulatedModule({ columns: 16, rows: 2 }).state()
  assert.deepEqual(state, {
    ...state,
    busWidth: 8,
    lines: 1,
    display: false,
    increment: true,
    addressCounter: 0,
  })
})

test("DB0-3 read as 1 while they are open", () => {
  const module = new SimulatedModule({ columns: 16, rows: 2, wired: [4, 5, 6, 7, 8, 10] })
  const bytes: number[] = []
  module.onOperation = ({ value }) => bytes.push(value)
  new PinDriver(module).present(0, 0x30).pulse()
  assert.deepEqual(bytes, [0x3f])
})
