import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import { foreignClient } from "../support/foreign-client.js"
import { FULLY_WIRED, MACHINES, rig } from "../support/rig.js"

/** The runtime's PWM has 1024 steps. */
const near = (actual: number | undefined, expected: number) =>
  assert.ok(Math.abs(actual! - expected) < 0.003, `${actual} is not ${expected}`)

for (const { kind, name, options } of MACHINES) {
  describe(`backlight and contrast ${name}`, options, () => {
    for (const dimmable of [true, false]) {
      for (const activeLow of [false, true]) {
        it(`a ${dimmable ? "dimmed" : "switched"} backlight, active ${activeLow ? "low" : "high"}, follows`, async (t) => {
          const { board, lcd } = await rig(t, {
            kind,
            json: { module: "24x2", pins: { backlight: { pin: 15, dimmable, activeLow } } },
          })
          await board.run(200)
          near(board.backlight, 1)
          for (const level of [0.25, 0, 0.8, 1]) {
            await lcd.backlight(level)
            await board.run(100)
            near(board.backlight, dimmable ? level : Math.ceil(level))
          }
        })
      }
    }

    it("a backlight that is off stays off through print, clear and a new start", async (t) => {
      const { board, lcd } = await rig(t, { kind, json: FULLY_WIRED })
      await lcd.backlight(false)
      await board.run(100)
      let brightest = 0
      board.module.onEdge = () => (brightest = Math.max(brightest, board.backlight))
      await lcd.print("text")
      await lcd.clear()
      await board.run(1)
      board.reset()
      await board.run(1)
      // Until its host is back, a restarted board knows only what was saved.
      board.module.onEdge = undefined
      await lcd.print("more")
      await board.run(100)
      board.module.onEdge = () => (brightest = Math.max(brightest, board.backlight))
      await lcd.save()
      await lcd.close()
      const again = await connect({ port: board })
      await again.show("again")
      await again.close()
      board.powerCycle()
      await board.run(4000)
      assert.deepEqual([brightest, board.backlight], [0, 0])
    })

    it("the standard brightness register dims it, and reads back", async (t) => {
      const { board } = await rig(t, { kind, json: FULLY_WIRED })
      const client = await foreignClient(board)
      client.set(0x01, Uint8Array.of(0x00, 0x60))
      assert.equal((await client.get(0x01))!.readUInt16LE(), 0x6000)
      await board.run(100)
      near(board.backlight, 0.375)
    })

    it("contrast starts at the module's V0, and follows", async (t) => {
      const { board, lcd } = await rig(t, {
        kind,
        json: { module: "NHD-0208BZ-RN-YBW", pins: { contrast: 13 } },
      })
      const duty = async () => (await board.run(200), board.harness.contrastDuty(board.nowNs))
      near(await duty(), 0.6 / 3.3)
      await lcd.contrast({ volts: 1.1 })
      near(await duty(), 1 / 3)
      await lcd.contrast(1)
      near(await duty(), 0)
      await assert.rejects(lcd.contrast(2), { code: "bad-argument" })
      await assert.rejects(lcd.backlight(true), {
        code: "unsupported",
        message: "The NHD-0208BZ-RN-YBW has no backlight.",
      })
    })

    it("a display without the pins says which to wire", async (t) => {
      const { lcd } = await rig(t, { kind })
      await assert.rejects(lcd.backlight(1), { code: "unsupported", message: /pins\.backlight/ })
      await assert.rejects(lcd.contrast(1), { code: "unsupported", message: /pins\.contrast/ })
    })
  })
}
