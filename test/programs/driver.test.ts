import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import { drawnBitmap } from "../../src/host/text/font.js"
import { dots, FULLY_WIRED, glass, MACHINES } from "../support/rig.js"
import { boardRunning } from "./support.js"

const withDriver = (body: string, before = "") => `
  import * as ds from "@devicescript/core"
  import { startLcd, switchedDimmer } from "nibble-lcd/firmware"
  const data = [ds.gpio(18), ds.gpio(19), ds.gpio(20), ds.gpio(21)]
  const pins = { rs: ds.gpio(16), e: ds.gpio(17), rw: ds.gpio(22), data }
  ${before}
  const { lcd, screen } = await startLcd({ columns: 24, rows: 2, pins, backlight: switchedDimmer(ds.gpio(15)) })
  ${body}`

for (const { kind, name, options } of MACHINES) {
  describe(`a program with the driver, ${name}`, options, () => {
    async function run(body: string, durationMs = 4000, before = "") {
      const board = await boardRunning(withDriver(body, before), kind, FULLY_WIRED)
      await board.run(durationMs)
      assert.deepEqual([board.panics, board.module.violations], [[], []], board.log.join("\n"))
      return board
    }

    it("writes, prints, draws letters and glyphs, scrolls, and sets cursor and backlight", async () => {
      const board = await run(`
        await lcd.defineGlyph(0, ["#...#", ".#.#."])
        await lcd.write(0, 1, "a\\x00Ä")
        await lcd.print("°é")
        await lcd.control({ cursor: true })
        await lcd.marquee(1, "abcdefghijklmnopqrstuvwxyz", 1000)
        lcd.backlight(0)`)
      assert.equal(glass(board)[0], " a⓪①ﾟ②")
      assert.deepEqual(dots(board)[0].slice(2, 4), [[0x11, 0x0a, 0, 0, 0, 0, 0, 0], drawnBitmap("Ä")])
      assert.match(glass(board)[1], /^[b-e].*xy/)
      const { cursor, cursorCell } = board.module.state()
      assert.deepEqual([cursor, cursorCell, board.backlight], [true, { row: 0, column: 6 }, 0])
    })

    it("sends raw bytes, reads the chip, and gets errors that name the size", async () => {
      const board = await run(`
        await lcd.instruction(0x83)
        await lcd.data(Buffer.from("raw"))
        const chip = await lcd.read()
        await lcd.write(0, 8, chip.slice(4, 7).toString() + chip[0])
        try { await lcd.write(2, 0, "x") } catch (error: any) { await lcd.write(1, 0, error.message) }`)
      assert.deepEqual(glass(board), ["   raw  raw6", "On a 24x2 display a row"])
    })

    it("binds its own roles and those of servers that start before it or long after", async () => {
      const sensor = (value: number) => `new ds.Temperature(startServer(new Sensor(${value})))`
      const board = await run(
        `await screen.message.write("bound")
        await ds.sleep(1500)
        const late = ${sensor(2)}
        await screen.message.write((await early.reading.read()) + " " + (await late.reading.read()))`,
        10_000,
        `import { Server, startServer } from "@devicescript/server"
        class Sensor extends Server {
          constructor(private value: number) { super(ds.Temperature.spec) }
          reading() { return this.value }
        }
        const early = ${sensor(1)}
        await ds.sleep(700)`,
      )
      assert.deepEqual(glass(board), ["1 2", ""])
    })

    it("lets the later of two fibers win, and shares the screen with a host", async () => {
      const board = await run(`
        lcd.show.start("${"a".repeat(48)}")
        lcd.show.start("${"b".repeat(48)}")
        await ds.sleep(5000)
        await screen.message.write("program")`)
      assert.deepEqual(glass(board), ["b".repeat(24), "b".repeat(24)])
      const lcd = await connect({ port: board })
      await lcd.show("host")
      await board.run(4000)
      await lcd.backlight(false)
      await lcd.write(1, 0, "beside")
      assert.deepEqual(glass(board), ["program", "beside"])
      await lcd.show("host")
      assert.deepEqual(glass(board), ["host", ""])
      await assert.rejects(lcd.save(), { code: "unsupported" })
      await lcd.close()
    })
  })
}
