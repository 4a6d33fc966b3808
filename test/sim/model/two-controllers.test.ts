import assert from "node:assert/strict"
import { test } from "node:test"
import { cellDots, Line, SimulatedModule, VcdRecorder } from "../../../src/sim/index.js"
import { CaptureDecoder, type DecodeOptions } from "../../../src/sim/vcd/index.js"
import { PinDriver } from "../../support/pin-driver.js"

const SIZE = { columns: 40, rows: 4 }
const ROWS = ["\0one", "two", "\0three", "four"]
const rowsOf = ({ visible }) => visible.map((codes) => String.fromCharCode(...codes).trimEnd())

/** Each half gets two rows and a glyph of its own, and the second the cursor. */
function written() {
  const module = new SimulatedModule(SIZE)
  let vcd = ""
  const recorder = new VcdRecorder(module, (text) => (vcd += text))
  const driver = new PinDriver(module)
  for (const [half, enable] of [Line.e, Line.e2].entries()) {
    driver.enable = enable
    driver
      .start(4)
      .instruction(0x40)
      .write([half + 1])
    driver.instruction(0x80).write(ROWS[2 * half])
    driver.instruction(0xc0).write(ROWS[2 * half + 1])
  }
  driver.instruction(0x0e)
  return { module, driver, capture: () => (recorder.finish(driver.timeNs), vcd) }
}

function decode(vcd: string, options: DecodeOptions = SIZE) {
  const decoder = new CaptureDecoder(options)
  decoder.write(Buffer.from(vcd))
  return { ...decoder.end(), hints: decoder.hints() }
}

test("Each half of a 40x4 has its own rows, glyphs and cursor", () => {
  const state = written().module.state()
  assert.deepEqual([rowsOf(state), state.violations], [ROWS, []])
  assert.deepEqual([cellDots(state, 0, 0)[0], cellDots(state, 2, 0)[0]], [1, 2])
  assert.deepEqual([state.cursor, state.cursorCell], [true, { row: 3, column: 4 }])
  assert.deepEqual([cellDots(state, 1, 3)[7], cellDots(state, 3, 4)[7]], [0, 0x1f])
})

test("One half may be written while the other is busy, and a violation names its half", () => {
  const { module, driver } = written()
  driver.byte(0, 0x01)
  driver.enable = Line.e
  driver.write("!")
  assert.deepEqual(module.violations, [])
  driver.enable = Line.e2
  driver.write("!")
  assert.deepEqual(
    module.violations.map(({ rule, half }) => [rule, half]),
    [["write-while-busy", 1]],
  )
})

test("Other sizes say nothing of halves", () => {
  const module = new SimulatedModule({ columns: 20, rows: 4 })
  module.onOperation = (operation) => assert.deepEqual(Object.keys(operation), ["timeNs", "kind", "value"])
  new PinDriver(module).start(4)
  assert.deepEqual(["halves" in module.state(), module.wired.includes(Line.e2)], [false, false])
})

test("A capture of a 40x4 has the wire e2, and decodes under its usual names", () => {
  const { module, capture } = written()
  const vcd = capture()
  assert.match(vcd, /\$var wire 1 \S+ e2 \$end/)
  for (const text of [vcd, vcd.replace(" e $end", " EN1 $end").replace(" e2 $end", " LCD_E2 $end")]) {
    const decoded = decode(text)
    assert.deepEqual([decoded.halves, decoded.violations, decoded.hints], [module.state().halves, [], []])
  }
  const unnamed = vcd.replace(" e2 $end", " strobe $end")
  assert.throws(() => decode(unnamed), { code: "bad-input", message: /--map e2=SIGNAL/ })
  assert.deepEqual(rowsOf(decode(unnamed, { ...SIZE, map: { e2: "strobe" } })), ROWS)

  const upper = decode(vcd, { columns: 40, rows: 2 })
  assert.deepEqual(rowsOf(upper), ROWS.slice(0, 2))
  assert.match(upper.hints.join(), /--size 40x4/)
})
