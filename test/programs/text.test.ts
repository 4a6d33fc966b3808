import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { bar, connect, drawnBitmap, icon, iconNames } from "../../src/host/index.js"
import { userProgram } from "../../src/tools/image/program.js"
import { dots, glass, MACHINES, rig } from "../support/rig.js"
import { assertHealthy, boardRunning, started } from "./support.js"

/** What a program passes to `show`, and the same for the host. */
const TEXTS = [
  ...[
    "Łódź 21°C",
    "Привет, мир",
    "Ελλάδα λ",
    "e\u0301 Åse \\ ~",
    "⛅️ +12°C 👍🏽",
    "きょう 東京 12月",
    "北 ™ 5€",
  ].map((text) => [JSON.stringify(text), text]),
  ["`${bar(0.42, 10)}|${bar(0, 2)}|${bar(7, 2)}`", `${bar(0.42, 10)}|  |${bar(1, 2)}`],
  ...[0, 8, 16, 24, 32].map((at) => {
    const names = iconNames.slice(at, at + 8)
    return [names.map((name) => `icon("${name}")`).join(" + "), names.map(icon).join("")]
  }),
  ['align("Żółw", 8, "right") + align("ab", 5, "center") + align("abcdef", 3) + "|"', "    Żółw ab  abc|"],
  [
    "fixed(21.46, 5, 1) + fixed(-0.04, 5, 1) + fixed(99.96, 4, 1) + fixed(12345, 4) + fixed(NaN, 3)",
    " 21.5  0.0 100#### --",
  ],
]

for (const { kind, name, options } of MACHINES) {
  describe(`a program's text, ${name}`, options, () => {
    it("has the same dots as the host's", async (t) => {
      const body = `const texts = [${TEXTS.map(([source]) => source)}]
        lcd.on("key", async ({ down }) => { if (down) await lcd.show(texts.shift()) })`
      const board = await boardRunning(started(body), kind, { module: "24x2", pins: { button: 10 } })
      const reference = await rig(t)
      await board.run(2500)
      for (const [source, text] of TEXTS) {
        await board.press("button", { holdMs: 300 })
        await reference.lcd.show(text)
        assert.deepEqual(dots(board), dots(reference.board), `${source}: ${glass(board)}`)
      }
      assertHealthy(board)
    })

    it("scrolls 130 letters that have no free slot", async () => {
      const body = `await lcd.write(1, 0, "ÄÖÜÅåÆæØ"); await lcd.marquee(0, "x${"é".repeat(130)}")`
      const board = await boardRunning(started(body), kind)
      await board.run(4000)
      assert.equal(glass(board)[0], "e".repeat(24))
      assert.deepEqual(dots(board)[1].slice(0, 8), [..."ÄÖÜÅåÆæØ"].map(drawnBitmap))
      assertHealthy(board)
    })

    it("leaves out what does not fit, and says so", async () => {
      const body = `for (const text of ["one\\n", "two\\n", "three\\n", "x"]) console.log((await lcd.print(text)).cut)`
      const board = await boardRunning(started(body), kind, { module: "16x2" })
      const lcd = await connect({ port: board })
      await board.run(3000)
      await lcd.close()
      assert.deepEqual(glass(board), ["one", "two"])
      assert.deepEqual(board.log.join("\n").match(/(?<=> )(true|false)/g), ["false", "false", "true", "true"])
    })

    it("takes values, alerts, keys and the backlight from devicescript.json", async () => {
      const json = {
        module: "16x2",
        pins: { backlight: 15, keys: { ok: 10 } },
        screens: [{ rows: ["Hall {value temp 4}°C"] }],
      }
      const body = `await lcd.set("temp", 21.54, { forMs: 6000 })
        lcd.backlight(0)
        lcd.on("key", async ({ name, down }) => { if (!down) await lcd.alert(name, { forMs: 1000, backlight: "on" }) })`
      const board = await boardRunning(started(body), kind, json)
      const seen = () => [glass(board)[0], Math.round(board.backlight)]
      await board.run(4000)
      assert.deepEqual(seen(), ["Hall 21.5ﾟC", 0])
      await board.press("ok")
      assert.deepEqual(seen(), ["ok", 1])
      await board.run(1200)
      assert.deepEqual(seen(), ["Hall 21.5ﾟC", 0])
      await board.run(5000)
      assert.deepEqual(seen(), ["Hall   --ﾟC", 0])
      assertHealthy(board)
    })
  })
}

it("a program holds only the shapes and helpers that it uses", () => {
  const holds = (body: string) => {
    const bytecode = Buffer.from(userProgram(started(body), "board"))
    const shapes = ["Ж", "ł", icon("bell")].map((letter) => Buffer.from(drawnBitmap(letter)!))
    return [...shapes, "A bar's width", "Big digits can show"].map((part) => bytecode.includes(part))
  }
  assert.deepEqual(holds('await lcd.show("Ж")'), [true, false, false, false, false])
  assert.deepEqual(holds('await lcd.show("ł" + icon("bell") + bar(1, 2))'), [false, true, true, true, false])
})
