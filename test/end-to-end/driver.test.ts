import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import { Line } from "../../src/sim/index.js"
import { startStates } from "../support/controller-states.js"
import { throughBackpack } from "../support/i2c.js"
import { afterNextRepair } from "../support/repair.js"
import {
  dots,
  EIGHT_BIT,
  FULLY_WIRED,
  glass,
  MACHINES,
  MACHINES_AND_BACKPACKS,
  makeBoard,
  record,
  rig,
} from "../support/rig.js"

const pick = (state: object, keys: object) =>
  Object.fromEntries(Object.keys(keys).map((key) => [key, state[key]]))

for (const { name, options, ...where } of MACHINES_AND_BACKPACKS) {
  describe(`the driver ${name}`, options, () => {
    for (const state of startStates) {
      it(`starts from ${state.name}`, async (t) => {
        const before = (board) => state.prepare(board.backpack ? throughBackpack(board) : board.module)
        const { board, lcd, module } = await rig(t, { ...where, before, bootAtMs: 100 })
        await lcd.show(["Hello", "world"])
        assert.deepEqual(glass(board), ["Hello", "world"])
        const plain = {
          display: true,
          cursor: false,
          blink: false,
          increment: true,
          autoShift: false,
          shiftLeft: 0,
        }
        assert.deepEqual(pick(module.state(), plain), plain)
      })
    }

    it("shows a write that was made before start-up had ended", async () => {
      const board = await makeBoard(where)
      const early = connect({ port: board }).then(async (lcd) => (await lcd.show("early"), lcd.close()))
      assert.equal(board.module.enablePulses, 0)
      await early
      await board.run(500)
      assert.deepEqual(glass(board), ["early", ""])
    })

    it("lets a slow controller finish Clear before A23", async (t) => {
      const { board, lcd } = await rig(t, { ...where, json: { module: "24x2", timing: "slow" } })
      await lcd.show("old text")
      const operations = record(board)
      await Promise.all([lcd.instruction(0x01, 0x80), lcd.print("A23")])
      assert.deepEqual(glass(board), ["A23", ""])
      assert.ok(operations.some(({ kind, value }) => kind === "instruction" && value === 0x01))
    })

    it("never interleaves two updates that are not awaited, and the later wins", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.setRepair(false)
      await lcd.clear()
      await board.run(300)
      const operations = record(board)
      await Promise.all([lcd.show("a".repeat(48)), lcd.show("b".repeat(48))])
      const written = operations
        .filter(({ kind }) => kind === "write")
        .map(({ value }) => String.fromCharCode(value))
      assert.equal(written.join(""), "a".repeat(48) + "b".repeat(48))
    })

    it("sends every write instruction, and repair keeps what each did", async (t) => {
      const { board, lcd, module } = await rig(t, where)
      await lcd.show(["Hello", "world"])
      const steps: [number[], object][] = [
        [[0x0f], { display: true, cursor: true, blink: true }],
        [[0x08], { display: false, cursor: false, blink: false }],
        [[0x0c, 0x05], { increment: false, autoShift: true }],
        [[0x06, 0xc3, 0x14, 0x14, 0x10], { addressCounter: 0x44, addressTarget: "ddram", increment: true }],
        [[0x18, 0x18, 0x18, 0x1c], { shiftLeft: 2 }],
        [[0x1c, 0x1c, 0x1c], { shiftLeft: 39 }],
        [[0x02], { shiftLeft: 0, addressCounter: 0 }],
        [[0x4a], { addressCounter: 10, addressTarget: "cgram" }],
        [[0x34, 0xcf], { lines: 1, tallFont: true, busWidth: 4, addressCounter: 0x4f }],
        [[0x28, 0x80], { lines: 2, tallFont: false }],
      ]
      for (const [instructions, expected] of steps) {
        await lcd.instruction(...instructions)
        assert.deepEqual(pick(module.state(), expected), expected)
        const before = module.state()
        await afterNextRepair(board)
        assert.deepEqual(module.state(), before)
      }
      assert.deepEqual(glass(board), ["Hello", "world"])
      await lcd.instruction(0x01)
      assert.deepEqual(glass(board), ["", ""])
    })

    it("writes raw data in the entry mode, and show() undoes the shift", async (t) => {
      const { board, lcd, module } = await rig(t, where)
      await lcd.instruction(0x04, 0x85)
      await lcd.data(Buffer.from("abc"))
      await lcd.write(1, 0, "xyz")
      assert.deepEqual(glass(board), ["   cba", "xyz"])
      await lcd.instruction(0x07)
      await lcd.data(Buffer.from("!!"))
      assert.deepEqual(glass(board), [" cba", "z!!"])
      assert.deepEqual((await lcd.read()).visible, module.state().visible)
      await lcd.show(["one", "two"])
      assert.deepEqual(glass(board), ["one", "two"])
      await assert.rejects(lcd.instruction(0xa8), { code: "bad-argument", message: /0x27/ })
    })

    it("takes a glyph that raw data has defined as the user's", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.instruction(0x40)
      await lcd.data([1, 2, 3, 4, 5, 6, 7, 8])
      await lcd.show("\0Ä")
      assert.deepEqual(dots(board)[0][0], [1, 2, 3, 4, 5, 6, 7, 8])
      assert.equal(glass(board)[0], "⓪①")
    })

    it("keeps the cursor where it was put, through other updates", async (t) => {
      const { lcd, module } = await rig(t, where)
      await lcd.cursor({ row: 1, column: 7, underline: true, blink: true })
      await lcd.show("Änderung")
      const expected = { cursor: true, blink: true, cursorCell: { row: 1, column: 7 } }
      assert.deepEqual(pick(module.state(), expected), expected)
      await lcd.cursor({ blink: false })
      await lcd.setVisible(false)
      assert.deepEqual(pick(module.state(), { display: 0, cursor: 0, blink: 0 }), {
        display: false,
        cursor: true,
        blink: false,
      })
    })

    it("reads its own copy without R/W, and says so", async (t) => {
      const { lcd } = await rig(t, where)
      assert.deepEqual(pick(await lcd.read(), { source: 0, standalone: 0 }), {
        source: "copy",
        standalone: true,
      })
      await assert.rejects(lcd.read({ source: "controller" }), { code: "unsupported", message: /R\/W/ })
    })
  })
}

for (const { kind, name, options } of MACHINES) {
  describe(`the driver with R/W ${name}`, options, () => {
    for (const data of [undefined, EIGHT_BIT]) {
      it(`reads the controller over ${data ? "an 8" : "a 4"}-bit bus, never driving it from both ends`, async (t) => {
        const { lcd, module } = await rig(t, {
          kind,
          json: data ? { ...FULLY_WIRED, pins: { rw: 22, data } } : FULLY_WIRED,
        })
        await lcd.setRepair(false)
        await lcd.write(1, 2, "Żółć 25°C")
        module.corrupt("ddram", 0, 0x58)
        const reading = await lcd.read()
        assert.deepEqual([reading.source, reading.addressCounter], ["controller", 0x4b])
        assert.deepEqual(
          reading.text.map((row) => row.trimEnd()),
          ["X", "  Żółć 25°C"],
        )
        assert.deepEqual(reading.cgram, [...module.cgram])
        assert.equal(module.state().addressCounter, 0x4b)
        assert.equal((await lcd.read({ source: "copy" })).text[0].trim(), "")
      })
    }

    it("gives up on a busy flag that never clears, and names DB7", async (t) => {
      const { board, lcd, module } = await rig(t, { kind, json: FULLY_WIRED, faults: true })
      module.wiringFault = { kind: "stuck", line: Line.d7, level: 1 }
      const startNs = board.nowNs
      await assert.rejects(lcd.read(), { code: "wiring", message: /DB7/ })
      assert.ok(board.nowNs - startNs < 100e6)
    })
  })
}
