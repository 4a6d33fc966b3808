import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { RELEASES } from "../support/released.js"
import { needsPico } from "../support/rig.js"
import {
  assertKept,
  boardWith,
  bothWays,
  connectFrom,
  dots,
  GLYPH,
  near,
  text,
  TITLE,
  untilRow,
} from "./support.js"

const READY = "24x2 ready"

for (const release of RELEASES) {
  for (const { host, firmware, name } of bothWays(release)) {
    describe(name, release.needed, () => {
      async function pair(t, { kind = "vm", tree = firmware } = {}) {
        const board = await boardWith(t, tree, kind)
        return { board, lcd: await connectFrom(t, host, board) }
      }

      /** Shapes are the host's to choose, so the measure is what it draws on its own firmware. */
      async function assertDrawn(t, board, rows) {
        const own = await pair(t, { tree: host })
        await own.lcd.show(rows)
        assert.deepEqual(dots(board), dots(own.board))
      }

      it("learns what the display is", async (t) => {
        const { lcd } = await pair(t)
        const size = {
          module: "24x2",
          board: "pico",
          columns: 24,
          rows: 2,
          split: false,
          rom: "A00",
          busWidth: 4,
        }
        const features = { canRead: true, backlight: "dimmed", hasContrast: true, hasProgram: false }
        // With another hash, `lcd doctor` would tell of a board flashed from another configuration.
        const { configHash } = (await pair(t, { tree: host })).lcd.info
        assertKept(lcd.info, { ...size, ...features, configHash }, "info")
      })

      it("shows text with drawn letters", async (t) => {
        const { board, lcd } = await pair(t)
        const rows = ["Größe 5 €", { text: "Привет", align: "right" }]
        assert.deepEqual((await lcd.show(rows)).approximated, [])
        assert.match(text(board)[1], /^ {18}▯/)
        await assertDrawn(t, board, rows)
      })

      it("changes parts of the screen, hides it and clears it", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.showTail(["gone", "first", "second"])
        await lcd.write(0, 6, "and")
        await lcd.print(" more")
        assert.deepEqual(text(board), ["first and more", "second"])
        await lcd.setRow(1, "new", { align: "right" })
        await lcd.setVisible(false)
        assert.deepEqual(text(board), ["first and more", "new".padStart(24)])
        assert.equal(board.module.state().display, false)
        await lcd.clear()
        assert.deepEqual(text(board), ["", ""])
      })

      it("takes a flood of screens, and shows the newest", async (t) => {
        const { board, lcd } = await pair(t)
        await Promise.all([..."abcdefghijklmnopqrstuvwxyz"].map((letter) => lcd.show(letter.repeat(48))))
        assert.deepEqual(text(board), ["z".repeat(24), "z".repeat(24)])
      })

      it("starts a marquee that keeps its pace with no host", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.show(["still", { text: TITLE.repeat(4), marquee: true }], { stepMs: 200 })
        await lcd.close()
        await untilRow(board, 1, TITLE.slice(2, 26), 600)
        await board.run(1050)
        assert.deepEqual(text(board), ["still", TITLE.slice(7, 31).trimEnd()])
      })

      it("defines, redefines and forgets a glyph", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.defineGlyph(3, "#####")
        await lcd.show("a\x03b")
        assert.deepEqual(dots(board)[0][1], [0x1f, 0, 0, 0, 0, 0, 0, 0])
        await lcd.defineGlyph(3, GLYPH.source)
        assert.deepEqual(dots(board)[0][1], GLYPH.dots)
        await lcd.forgetGlyph(3)
        assert.deepEqual(text(board), ["a b", ""])
      })

      it("sets cursor, backlight and contrast", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.cursor({ row: 1, column: 5, underline: true, blink: true })
        await lcd.backlight(0.25)
        await lcd.contrast({ volts: 0.66 })
        await board.run(100)
        assertKept(
          board.module.state(),
          { cursor: true, blink: true, cursorCell: { row: 1, column: 5 } },
          "state",
        )
        near(board.backlight, 0.25)
        near(board.harness.contrastDuty(board.nowNs), 0.2)
      })

      it("sends raw instructions and data", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.show("Hello")
        await lcd.instruction(0xc0)
        await lcd.data(Buffer.from("raw"))
        await lcd.instruction(0x1c, 0x1c)
        assert.deepEqual(text(board), ["  Hello", "  raw"])
        await lcd.show("back")
        assert.deepEqual(text(board), ["back", ""])
      })

      it("reads the firmware's copy and the controller, and switches repair", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.setRepair(false)
        await lcd.defineGlyph(0, GLYPH.source)
        await lcd.show(["cat", "dog"])
        board.module.corrupt("ddram", 0, "b".charCodeAt(0))
        for (const [source, top] of [
          ["copy", "cat"],
          ["controller", "bat"],
        ]) {
          const reading = await lcd.read({ source })
          const rows = [top.padEnd(24), "dog".padEnd(24)]
          assertKept(reading, { source, text: rows, standalone: false, repair: false }, source)
          assert.deepEqual([...reading.cgram].slice(0, 8), GLYPH.dots)
        }
        await lcd.setRepair(true)
        await untilRow(board, 0, "cat", 30_000)
      })

      it("hands the display back after a time, and at once", async (t) => {
        const { board, lcd } = await pair(t)
        await lcd.show("brief", { forMs: 1000 })
        await board.run(800)
        assert.deepEqual(text(board), ["brief", ""])
        await untilRow(board, 1, READY, 400)
        await lcd.show("lasting")
        await board.run(1500)
        assert.deepEqual(text(board), ["lasting", ""])
        await lcd.release()
        assert.equal(text(board)[1], READY)
      })

      it("takes over the screen that the other host left", async (t) => {
        const board = await boardWith(t, firmware)
        const other = await connectFrom(t, firmware, board)
        await other.defineGlyph(3, GLYPH.source)
        await other.show(["\x03 Ж", { text: TITLE, marquee: true }])
        await other.close()
        const left = dots(board)[0].slice(0, 3)
        await (await connectFrom(t, host, board)).write(0, 4, "Ю ok")
        assert.equal(text(board)[0], "▯ ▯ ▯ ok")
        assert.deepEqual(dots(board)[0].slice(0, 3), left)
        await untilRow(board, 1, TITLE.slice(8, 32).trimEnd())
      })

      it("restores the screen after a power cut", async (t) => {
        const { board, lcd } = await pair(t)
        const rows = ["Привет", "again"]
        await lcd.show(rows)
        await lcd.backlight(0.5)
        board.powerCycle()
        await untilRow(board, 1, "again")
        await board.run(200)
        await assertDrawn(t, board, rows)
        near(board.backlight, 0.5)
      })

      // One test, since each start of the emulator takes seconds.
      it("works on the emulated Pico, also after a power cut", needsPico, async (t) => {
        const { board, lcd } = await pair(t, { kind: "pico" })
        await lcd.show(["Größe 5 €", "Привет"])
        await assertDrawn(t, board, ["Größe 5 €", "Привет"])
        await lcd.instruction(0x1c)
        assert.equal((await lcd.read({ source: "controller" })).text[0].trimEnd(), " Größe 5 €")
        await lcd.show("brief", { forMs: 300 })
        await untilRow(board, 1, READY, 600)

        await lcd.defineGlyph(3, GLYPH.source)
        await lcd.show(["\x03 kept", { text: TITLE, marquee: true }])
        await lcd.cursor({ row: 0, column: 7, underline: true })
        await lcd.backlight(0.25)
        await lcd.contrast({ volts: 0.66 })
        board.powerCycle()
        await untilRow(board, 1, TITLE.slice(2, 26), 8000)
        assert.deepEqual([text(board)[0], dots(board)[0][0]], ["▯ kept", GLYPH.dots])
        assert.equal(board.module.state().cursor, true)
        near(board.backlight, 0.25)
        near(board.harness.contrastDuty(board.nowNs), 0.2)
        await lcd.release()
        assert.equal(text(board)[1], READY)
      })
    })
  }
}
