import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import { Settings } from "../../src/host/link/settings.js"
import { drawnBitmap } from "../../src/host/text/font.js"
import { dice } from "../support/dice.js"
import { foreignClient } from "../support/foreign-client.js"
import { dots, FULLY_WIRED, glass, MACHINES_AND_BACKPACKS, makeBoard, rig } from "../support/rig.js"

const TITLE = "A title that is much longer than the row"
const SCREENS = {
  module: "16x2",
  pins: { button: 14 },
  screens: [
    { rows: [{ text: "Привет", align: "center" }, "up {uptime}"], seconds: 3 },
    { rows: [{ text: TITLE, marquee: true }, "second"], seconds: 2 },
    { rows: ["third", "stays"], seconds: 0 },
  ],
}
const GREETING = ["nibble-lcd", "24x2 ready"]

async function until(board, check: () => boolean, limitMs: number): Promise<number> {
  const startNs = board.nowNs
  while (!check()) {
    assert.ok(board.nowNs - startNs < limitMs * 1e6, `still ${glass(board)}`)
    await board.run(10)
  }
  return (board.nowNs - startNs) / 1e6
}

async function settingsOf(board) {
  const { connection, runtime } = await foreignClient(board)
  return new Settings(connection, runtime)
}

for (const { name, options, ...where } of MACHINES_AND_BACKPACKS) {
  const withLight = where.backpack ? where : { ...where, json: FULLY_WIRED }

  describe(`screens from devicescript.json ${name}`, options, () => {
    it("show in turn with no host, with drawn letters, uptime, a marquee and the button", async () => {
      const board = await makeBoard({ ...where, json: SCREENS, usbHost: false })
      const secondRow = () => glass(board)[1]
      await until(board, () => /^up 00:00:0\d$/.test(secondRow()), 4000)
      assert.deepEqual(dots(board)[0][5], drawnBitmap("П"))
      const uptime = secondRow()
      const firstMs =
        (await until(board, () => secondRow() !== uptime, 1100)) +
        (await until(board, () => secondRow() === "second", 3100))
      assert.ok(Math.abs(firstMs - 3000) < 100, `${firstMs} ms`)
      await until(board, () => glass(board)[0] === TITLE.slice(3, 19), 1100)
      await until(board, () => secondRow() === "stays", 1500)
      await board.run(6000)
      assert.deepEqual(glass(board), ["third", "stays"])
      board.harness.buttonPressed = true
      await board.run(1000)
      assert.match(secondRow(), /^up 00:00:1\d$/)
      assert.deepEqual([board.panics, board.module.violations], [[], []])
    })

    it("give way to a host, and come back when its time is up", async (t) => {
      const { board, lcd } = await rig(t, { ...where, json: SCREENS })
      await lcd.write(0, 0, "mine")
      board.harness.buttonPressed = true
      await board.run(4000)
      assert.deepEqual(glass(board), ["mine", ""])
      await lcd.show("all OK", { forMs: 2000 })
      await lcd.close()
      const heldMs = await until(board, () => glass(board)[1].startsWith("up"), 2200)
      assert.ok(heldMs > 1900, `${heldMs} ms`)
    })
  })

  describe(`holding the display ${name}`, options, () => {
    it("a later show() without a time keeps it for good, also from another process", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.show("brief", { forMs: 1000 })
      await lcd.close()
      const other = await connect({ port: board })
      await other.show("lasting")
      await board.run(1500)
      assert.deepEqual(glass(board), ["lasting", ""])
      await other.release()
      assert.deepEqual(glass(board), GREETING)
      await other.close()
    })

    it("text whose time is up does not come back with a later write", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.show("all OK", { forMs: 500 })
      await lcd.write(1, 0, "still held")
      await board.run(700)
      assert.deepEqual(glass(board), GREETING)
      await lcd.write(1, 0, "new")
      await board.run(1000)
      assert.deepEqual(glass(board), ["", "new"])
    })
  })

  describe(`a saved screen ${name}`, options, () => {
    it("comes back after a power cut with its glyphs, marquee and backlight, until it is forgotten", async (t) => {
      const { board, lcd } = await rig(t, withLight)
      await lcd.defineGlyph(3, "#.#.#/.#.#.")
      await lcd.backlight(0.5)
      for (const text of ["first", "Größe \x03 €"]) {
        await lcd.show([text, { text: TITLE.repeat(4), marquee: true }])
        await lcd.save()
      }
      const [saved] = dots(board)
      await lcd.show("not saved")
      await lcd.close()
      board.powerCycle()
      await until(board, () => glass(board)[1] === TITLE.slice(2, 26), 5000)
      assert.deepEqual(dots(board)[0], saved)
      assert.ok(Math.abs(board.backlight - (where.backpack ? 1 : 0.5)) < 0.003)

      const again = await connect({ port: board })
      await again.forgetSaved()
      await again.close()
      assert.deepEqual(glass(board), GREETING)
      board.powerCycle()
      await until(board, () => glass(board)[1] === GREETING[1], 5000)
    })

    const DAMAGES: [string, string, (value: Buffer) => Uint8Array, RegExp][] = [
      ["a changed byte", "nlcd.0.0", (value) => value.with(12, value[12] ^ 1), /is damaged/],
      ["a cut chunk", "nlcd.0.0", (value) => value.subarray(0, 9), /is damaged/],
      ["a cut header", "nlcd", (value) => value.subarray(0, 3), /is damaged/],
      ["a later version", "nlcd", (value) => value.with(0, 2), /later version/],
    ]
    for (const [what, key, damage, message] of DAMAGES) {
      it(`with ${what} is ignored and reported`, async (t) => {
        const { board, lcd } = await rig(t, where)
        await lcd.show("saved")
        await lcd.save()
        await lcd.close()
        const settings = await settingsOf(board)
        await settings.set(key, damage(await settings.get(key)))
        board.powerCycle()
        const again = await connect({ port: board })
        assert.deepEqual(glass(board), GREETING)
        assert.match((await again.read()).savedScreenProblem!, message)
        await again.close()
      })
    }

    it("in format 1, as the first release wrote it, still opens", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.close()
      const settings = await settingsOf(board)
      await settings.set(
        "nlcd.1.0",
        Buffer.from(
          "0800040900150a0000000000000409010a000e111f111100050101021a00000100207361766564202020202020202020202020202020200920012c016162636465666768696a6b6c6d6e6f707172737475767778797a2020200601000701040f02ffff",
          "hex",
        ),
      )
      await settings.set("nlcd", Buffer.from("01016300fc12096f", "hex"))
      board.powerCycle()
      await until(board, () => glass(board)[0] === "①⓪ saved", 5000)
      assert.deepEqual(dots(board)[0].slice(0, 2), [drawnBitmap("Ä"), [0x15, 0x0a, 0, 0, 0, 0, 0, 0]])
      await until(board, () => glass(board)[1] === "bcdefghijklmnopqrstuvwxy", 1000)
    })

    it("is untouched by 4 KB of random bytes on the port, after which a message shows", async (t) => {
      const { board, lcd } = await rig(t, where)
      await lcd.show("saved")
      await lcd.save()
      const settings = await settingsOf(board)
      const stored = () => Promise.all(["nlcd", "nlcd.0.0"].map((key) => settings.get(key)))
      const before = await stored()
      const roll = dice(4096)
      const port = await board.shared().open({ data: () => {}, lost: () => {} })
      port.write(Uint8Array.from({ length: 4096 }, () => roll(256)))
      await lcd.show("after the noise")
      assert.deepEqual(glass(board), ["after the noise", ""])
      assert.deepEqual(await stored(), before)
    })

    it("is the only thing that writes the settings", async (t) => {
      const { board, lcd } = await rig(t, withLight)
      await Promise.all([lcd.show("text"), lcd.backlight(0.3), lcd.defineGlyph(0, "#####"), board.run(2000)])
      await lcd.close()
      assert.equal((await (await settingsOf(board)).get("nlcd")).length, 0)
      board.powerCycle()
      await until(board, () => glass(board)[1] === GREETING[1], 5000)
    })
  })
}
