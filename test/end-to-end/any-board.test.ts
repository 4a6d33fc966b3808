import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { examine } from "../../src/tools/doctor/checks.js"
import { connect } from "../../src/host/index.js"
import { FULLY_WIRED, MACHINES, MACHINES_AND_BACKPACKS, makeBoard, TWO_HALVES } from "../support/rig.js"

// What can be checked with no model behind the pins. With R/W wired, `read` asks the controller itself.

const path = process.env.NIBBLE_LCD_TEST_PORT
const PLACES = [
  ...MACHINES_AND_BACKPACKS.map(({ name, options, ...where }) => ({
    name,
    options,
    port: () => makeBoard(where.backpack ? where : { ...where, json: FULLY_WIRED }),
  })),
  ...MACHINES.map(({ kind, name, options }) => ({
    name: `of 40x4 ${name}`,
    options,
    port: () => makeBoard({ kind, json: TWO_HALVES }),
  })),
  {
    name: "on the board at NIBBLE_LCD_TEST_PORT",
    options: { skip: !path && "a physical board needs NIBBLE_LCD_TEST_PORT" },
    port: async () => path!,
  },
]

for (const place of PLACES) {
  describe(`a display ${place.name}`, place.options, () => {
    async function start(t, port?) {
      const lcd = await connect({ port: port ?? (await place.port()) })
      t.after(() => lcd.close())
      return { lcd, firstRow: async () => (await lcd.read()).text[0].trimEnd() }
    }

    it("holds text in every cell", async (t) => {
      const { lcd } = await start(t)
      const text = "0123456789abcdefghijklmnopqrstuvwxyz".repeat(5).slice(0, lcd.columns * lcd.rows)
      await lcd.show(text)
      assert.equal((await lcd.read()).text.join(""), text)
    })

    it("holds letters that it had to draw", async (t) => {
      const { lcd, firstRow } = await start(t)
      await lcd.show("Łódź €")
      assert.equal(await firstRow(), "Łódź €")
    })

    it("keeps the text when the port is closed and opened again", async (t) => {
      const port = await place.port()
      const { lcd } = await start(t, port)
      await lcd.show("Ärger")
      await lcd.close()
      const again = await start(t, port)
      await again.lcd.write(0, 5, "!É")
      assert.equal(await again.firstRow(), "Ärger!É")
    })

    it("ends a burst of updates on the last", async (t) => {
      const { lcd, firstRow } = await start(t)
      await Promise.all(Array.from({ length: 300 }, (_, count) => lcd.show(`n ${count}`)))
      assert.equal(await firstRow(), "n 299")
    })

    it("passes the doctor", async (t) => {
      const { lcd } = await start(t)
      const findings = await examine(lcd)
      assert.deepEqual(
        findings.filter(({ verdict }) => verdict === "fault"),
        [],
      )
      assert.ok(findings.some(({ subject }) => subject === "wiring"))
    })

    it("refuses calls once it is closed", async (t) => {
      const { lcd } = await start(t)
      await lcd.close()
      await assert.rejects(lcd.show("late"), { name: "LcdError", code: "closed" })
    })
  })
}
