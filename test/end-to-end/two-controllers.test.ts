import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import { drawnBitmap } from "../../src/host/text/font.js"
import { Line, type SimulatedModule } from "../../src/sim/index.js"
import { startStates } from "../support/controller-states.js"
import { foreignClient, MESSAGE_REGISTER } from "../support/foreign-client.js"
import { afterNextRepair } from "../support/repair.js"
import { dots, EIGHT_BIT, FULL, glass, MACHINES, rig, TWO_HALVES } from "../support/rig.js"
import { cursors } from "../support/watch.js"

const ROWS = ["one", "two", "three", "four"]
const [UPPER, LOWER] = ["ÄÅÆÉÈÊØÞ", "ŁŻŚŽČŘŐŰ"]
const LONG_TEXT = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

/** The module as a PinDriver sees it, with the second enable in place of the first, and 25 ms later. */
function lowerHalfOf(module: SimulatedModule): SimulatedModule {
  const setLine = (timeNs, line, level) =>
    module.setLine(timeNs + 25e6, line === Line.e ? Line.e2 : line, level)
  return { setLine } as SimulatedModule
}

const bitmaps = (text: string) => [...text].map(drawnBitmap)

for (const { kind, name, options } of MACHINES) {
  describe(`a 40x4 ${name}`, options, () => {
    const where = { kind, json: TWO_HALVES }

    for (const [at, upper] of startStates.slice(0, FULL ? undefined : 3).entries()) {
      const lower = startStates.at(-1 - at)!
      it(`starts from ${upper.name} above, and ${lower.name} below`, async (t) => {
        const prepare = (module) => (upper.prepare(module), lower.prepare(lowerHalfOf(module)))
        const { board, lcd } = await rig(t, { ...where, prepare, bootAtMs: 100 })
        assert.deepEqual(glass(board).slice(2), ["", ""])
        await lcd.show(ROWS)
        assert.deepEqual(glass(board), ROWS)
      })
    }

    it("has eight glyph slots in each half, and the user's glyph in both", async (t) => {
      const { board, lcd } = await rig(t, where)
      assert.deepEqual((await lcd.show([UPPER, "", "", LOWER])).approximated, [])
      assert.deepEqual([dots(board)[0].slice(0, 8), dots(board)[3].slice(0, 8)], [UPPER, LOWER].map(bitmaps))
      await lcd.clear()
      await lcd.defineGlyph(4, "#.#.#")
      await lcd.show(["\x04", "", "\x04"])
      assert.deepEqual([dots(board)[0][0][0], dots(board)[2][0][0]], [0x15, 0x15])
    })

    it("never shows two cursors, or one in another cell, through updates and repair", async (t) => {
      const { board, lcd, module } = await rig(t, where)
      const seen = new Set<string>()
      module.onOperation = () => {
        if (cursors(board).length > 0) seen.add(cursors(board).join(" and "))
      }
      for (const row of [1, 3, 0]) {
        await lcd.cursor({ row, column: 39, underline: true })
        await lcd.show(ROWS.map((text) => `${text} ${row}`))
        await afterNextRepair(board)
        assert.deepEqual(module.state().cursorCell, { row, column: 39 })
      }
      assert.deepEqual([...seen], ["1,39", "3,39", "0,39"])
    })

    it("prints from the upper half on into the lower", async (t) => {
      const { lcd } = await rig(t, where)
      await lcd.clear()
      await lcd.cursor({ row: 1, column: 37 })
      await lcd.print("Grüner")
      await lcd.print("!\nÄ")
      assert.deepEqual(
        (await lcd.read()).text.map((row) => row.trim()),
        ["", "Grü", "ner!", "Ä"],
      )
    })

    it("keeps a marquee of each half, and all sixteen glyphs, through a power cut once they are saved", async (t) => {
      const { board, lcd } = await rig(t, where)
      const marquee = (text) => ({ text, marquee: true, stepMs: 100 })
      await lcd.show([UPPER, marquee(LONG_TEXT.repeat(3)), marquee(LONG_TEXT.slice(10)), LOWER])
      await lcd.save()
      await lcd.close()
      board.powerCycle()
      for (let waitedMs = 0; !glass(board)[1].startsWith("DEFG"); waitedMs += 10) {
        assert.ok(waitedMs < 5000, glass(board).join("\n"))
        await board.run(10)
      }
      await board.run(50)
      assert.match(glass(board)[2], /^NOPQ/)
      assert.deepEqual([dots(board)[0].slice(0, 8), dots(board)[3].slice(0, 8)], [UPPER, LOWER].map(bitmaps))
    })

    it("is restored by its host after a power cut, and read by the next host", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.show([UPPER, "two", "three", LOWER])
      const before = dots(board)
      board.powerCycle()
      await lcd.read()
      assert.deepEqual(dots(board), before)
      await lcd.close()
      const next = await connect({ port: board })
      await next.write(2, 0, "Ż")
      const { text } = await next.read()
      await next.close()
      assert.deepEqual(
        text.map((row) => row.trimEnd()),
        [UPPER, "two", "Żhree", LOWER],
      )
    })

    it("brings both halves back after an alert", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.show([UPPER, "two", "three", LOWER])
      const before = dots(board)
      await lcd.alert([LOWER, "", "", UPPER], { forMs: 500 })
      assert.deepEqual([dots(board)[0].slice(0, 8), dots(board)[3].slice(0, 8)], [LOWER, UPPER].map(bitmaps))
      await board.run(800)
      assert.deepEqual(dots(board), before)
    })

    it("shows all four rows of a standard client's message", async (t) => {
      const { board } = await rig(t, where)
      const client = await foreignClient(board)
      client.set(MESSAGE_REGISTER, ROWS.join("\n"))
      await board.run(300)
      assert.deepEqual(glass(board), ROWS)
    })

    if (!FULL) return
    for (const json of [{ timing: "slow" }, { pins: { rw: 22, data: EIGHT_BIT } }]) {
      it(`works with ${JSON.stringify(json)}`, async (t) => {
        const { board, lcd } = await rig(t, { kind, json: { ...TWO_HALVES, ...json } })
        await lcd.show(ROWS)
        await afterNextRepair(board)
        assert.deepEqual(
          (await lcd.read()).text.map((row) => row.trimEnd()),
          ROWS,
        )
      })
    }
  })
}
