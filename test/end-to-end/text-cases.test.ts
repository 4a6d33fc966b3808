import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { Readable } from "node:stream"
import { bar, bigDigits, icon, sparkline, tail } from "../../src/host/index.js"
import { drawnBitmap } from "../../src/host/text/font.js"
import { dots, FULL, glass, MACHINES, MACHINES_AND_BACKPACKS, record, rig } from "../support/rig.js"

const HEART = ["..... ", ".#.#.", "#####", "#####", ".###.", "..#.."]
const HEART_ROWS = [0, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0, 0]

const hex = (bytes: ArrayLike<number>) => Buffer.from(Uint8Array.from(bytes)).toString("hex").toUpperCase()
const memory = (module, address: number, length: number) =>
  hex(module.ddram.subarray(address, address + length))

for (const { name, options, ...where } of FULL ? MACHINES_AND_BACKPACKS : MACHINES) {
  describe(`text on which drivers fail, ${name}`, options, () => {
    const start = (t, module = "24x2") => rig(t, { ...where, json: { module } })

    it("25°C has the ROM's degree sign, also when its two bytes arrive apart", async (t) => {
      const { lcd, module } = await start(t)
      await lcd.show("25°C")
      assert.equal(memory(module, 0, 4), "3235DF43")
      await lcd.clear()
      await tail(lcd, Readable.from([Buffer.from("3235c2", "hex"), Buffer.from("b043", "hex")]))
      assert.equal(memory(module, 0, 5), "3235DF4320")
    })

    it("äöüß has the same codes composed and decomposed", async (t) => {
      const { lcd, module } = await start(t)
      await lcd.show(["äöüß".normalize("NFC"), "äöüß".normalize("NFD")])
      assert.deepEqual([memory(module, 0, 5), memory(module, 0x40, 5)], ["E1EFF5E220", "E1EFF5E220"])
    })

    it("Ä, backslash and tilde are drawn in CGRAM", async (t) => {
      const { board, lcd, module } = await start(t)
      assert.deepEqual(await lcd.show("Ä\\~"), { approximated: [], cut: false })
      assert.ok(module.ddram.subarray(0, 3).every((code) => code < 8))
      assert.deepEqual(dots(board)[0].slice(0, 3), [..."Ä\\~"].map(drawnBitmap))
    })

    it("CRLF makes two rows, and is not stored", async (t) => {
      const { board, lcd, module } = await start(t)
      await lcd.show("Hi\r\nYo")
      assert.deepEqual(glass(board), ["Hi", "Yo"])
      assert.ok(!module.ddram.includes(0x0d) && !module.ddram.includes(0x0a))
    })

    it("a line break after a full row leads to the next row, in one call or in two", async (t) => {
      const { board, lcd } = await start(t, "16x4")
      await lcd.show("0123456789abcdef\nnext")
      assert.deepEqual(glass(board), ["0123456789abcdef", "next", "", ""])
      await lcd.clear()
      await lcd.print("0123456789abcdef")
      await lcd.print("\nnext")
      assert.deepEqual(glass(board), ["0123456789abcdef", "next", "", ""])
    })

    it("ten letters wrap on 8x2", async (t) => {
      const { lcd, module } = await start(t, "8x2")
      await lcd.show("ABCDEFGHIJ")
      assert.deepEqual([memory(module, 0, 9), memory(module, 0x40, 3)], ["414243444546474820", "494A20"])
    })

    it("10, then 7, sends two cells and no Clear; 7 again sends nothing", async (t) => {
      const { board, lcd, module } = await start(t)
      await lcd.setRepair(false)
      await lcd.show("10")
      await board.run(300)
      const operations = record(board)
      await lcd.show("7")
      assert.equal(memory(module, 0, 2), "3720")
      assert.equal(hex(operations.map(({ value }) => value)), "80372080")
      const pulses = module.enablePulses
      await lcd.show("7")
      await board.run(100)
      assert.equal(module.enablePulses, pulses)
    })

    it("glyph 0 between two letters takes three cells", async (t) => {
      const { lcd, module } = await start(t)
      await lcd.defineGlyph(0, HEART)
      await lcd.show("a\0b")
      assert.equal(memory(module, 0, 4), "61006220")
    })

    it("text after a glyph's definition lands at the cursor, and only 8 bytes of CGRAM change", async (t) => {
      const { board, lcd, module } = await start(t)
      await lcd.write(1, 3, "Äb")
      const before = [...module.cgram]
      await lcd.defineGlyph(5, HEART)
      assert.equal(module.state().addressCounter, 0x45)
      await lcd.print("cd")
      assert.deepEqual(glass(board), ["", "   ⓪bcd"])
      assert.deepEqual([...module.cgram], before.toSpliced(40, 8, ...HEART_ROWS))
    })

    it("all of a 56-character marquee passes above a fixed row, after the host has gone", async (t) => {
      const { board, lcd } = await start(t)
      const text = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123"
      await lcd.show([{ text, marquee: true, stepMs: 100 }, "fixed"])
      await lcd.close()
      let passed = ""
      for (let step = 0; step < 4 * 62; step++) {
        const [moving] = glass(board)
        assert.deepEqual([memory(board.module, 0x40, 6), board.module.state().shiftLeft], ["666978656420", 0])
        if (moving[0] !== passed.at(-1)) passed += moving[0]
        await board.run(25)
      }
      assert.ok(passed.startsWith(`${text} A`), passed)
    })

    it("the rows of a 20x4 start at 00, 40, 14 and 54", async (t) => {
      const { lcd, module } = await start(t, "20x4")
      await lcd.show(["a", "b", "c", "d"])
      assert.equal(hex([0x00, 0x40, 0x14, 0x54].map((address) => module.ddram[address])), "61626364")
    })

    it("a 16x1 that is wired as 8x2 uses both lines", async (t) => {
      const { lcd, module } = await start(t, "16x1-split")
      for (const text of ["0123456789:;<=>?", "@ABCDEFGHIJKLMNO"]) {
        await lcd.show(text)
        assert.equal(memory(module, 0, 8) + memory(module, 0x40, 8), hex(Buffer.from(text)))
        assert.equal(memory(module, 8, 8), "20".repeat(8))
      }
    })

    it("a place just past the last is an error that names the size, and writes nothing", async (t) => {
      const { board, lcd } = await start(t)
      const calls = [
        lcd.write(2, 0, "x"),
        lcd.write(0, 24, "x"),
        lcd.setRow(2, "x"),
        lcd.cursor({ column: 24 }),
      ]
      for (const call of calls) await assert.rejects(call, { code: "bad-argument", message: /24x2/ })
      await lcd.read()
      assert.deepEqual(glass(board), ["nibble-lcd", "24x2 ready"])
    })

    it("a Cyrillic word that lacks slots is transliterated whole", async (t) => {
      const { board, lcd } = await start(t)
      const { approximated } = await lcd.show([
        sparkline([1, 2, 3, 4, 5, 6], { min: 1, max: 8 }),
        "Привет мир",
      ])
      assert.match(glass(board)[1], /^Privet [⑥⑦]{2}p$/)
      assert.deepEqual(approximated.map(({ shownAs }) => shownAs).join(""), "Privet")
    })

    it("widgets share the slots with letters and the user's glyphs", async (t) => {
      const { board, lcd } = await start(t)
      await lcd.defineGlyph(7, HEART)
      const { approximated } = await lcd.show([
        `${bar(0.24, 5)}\x07É${icon("bell")}`,
        sparkline([0, 7], { min: 0, max: 7 }),
      ])
      const [top, bottom] = dots(board)
      assert.deepEqual(approximated, [])
      assert.deepEqual([top[0][3], top[1][3], top[2][3]], [0x1f, 0x10, 0])
      assert.deepEqual(top.slice(5, 7), [HEART_ROWS, drawnBitmap("É")])
      assert.deepEqual(bottom[0], [0, 0, 0, 0, 0, 0, 0, 0x1f])
      assert.deepEqual((await lcd.show(bigDigits("12:30"))).approximated, [])
    })
  })
}
