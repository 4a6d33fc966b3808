import assert from "node:assert/strict"
import { test } from "node:test"
import { bar, bigDigits, drawnBitmap, glyph, icon, iconNames, sparkline } from "../../../src/host/index.js"
import { terminalView } from "../../../src/sim/index.js"
import { boardSvg } from "../../../src/sim/views/svg.js"
import { dots, FULLY_WIRED, rig } from "../../support/rig.js"
import { FLAG, shown } from "./support.js"

async function views(t) {
  const { board, lcd } = await rig(t, { json: FULLY_WIRED })
  const lines = (options = {}) => terminalView(board.module.state(), options).split("\n")
  const svg = () => boardSvg(board, board.module.state())
  const rows = () => lines().map((line) => line.replace(/^│| *│$/g, ""))
  return { board, lcd, lines, rows, svg, spoken: () => /<title>([^]*)<\/title>/.exec(svg())![1] }
}

test("Drawn letters, bars and sparklines read as themselves, in a terminal and for a screen reader", async (t) => {
  const { lcd, rows, spoken } = await views(t)
  for (const text of [
    "Łódź 5 €",
    "Привет, мир",
    "Ψυχή",
    "Grüße",
    "10 MΩ, Příliš",
    sparkline([1, 2, 4, 7, 8]),
    bar(0.84, 3),
  ]) {
    await lcd.show([text])
    assert.deepEqual([rows().length, rows()[1], spoken()], [4, text, `${text}\n`])
  }
})

test("Every icon is one narrow character of its own", async (t) => {
  const { lcd, rows } = await views(t)
  const seen = new Set()
  for (const name of iconNames) {
    await lcd.show([icon(name)])
    assert.match(rows()[1], /^[^\u2800-\u28ff\p{Emoji_Presentation}]$/u, name)
    seen.add(rows()[1])
  }
  assert.equal(seen.size, iconNames.length)
})

test("Big digits are blocks, and are spelt out beside the frame and for a screen reader", async (t) => {
  const { lcd, rows, spoken } = await views(t)
  for (const text of ["12:34", "-5.67", "8901", "1"]) {
    await lcd.show(bigDigits(text).map((row, index) => `${row}\u00a0${index ? "" : "C"}`))
    assert.match(rows()[1] + rows()[2], /^[ ▐▌▀▄═▪C]+$/)
    assert.deepEqual([rows()[3].split(" ")[1], spoken()], [text, `${text} C\n`])
  }
})

test("The dot-for-dot view has every dot, in half blocks or, in a narrow terminal, in braille", async (t) => {
  const { board, lcd, lines } = await views(t)
  await lcd.show([glyph(FLAG), "aŁ"])
  const wide = lines({ dots: true })
  assert.deepEqual(
    wide.slice(1, 5).map((line) => line.slice(1, 7)),
    ["█▀▀▀▄ ", "█▀▀▀  ", "█     ", "█▄    "],
  )
  const narrow = lines({ dots: true, maxColumns: 80 })
  assert.deepEqual([...new Set(narrow.map((line) => line.length))], [74])
  assert.deepEqual([narrow[1].slice(1, 4), narrow[2].slice(1, 4)], ["⡯⠭⠂", "⣇⠀⠀"])
  const ones = (numbers: number[]) =>
    numbers
      .map((bits) => bits.toString(2))
      .join("")
      .replaceAll("0", "").length
  const patterns = narrow.join("").match(/[\u2800-\u28ff]/g)!
  assert.equal(ones(patterns.map((pattern) => pattern.charCodeAt(0) & 0xff)), ones(dots(board).flat(2)))
})

test("Too little contrast fades the picture's dots, and too much darkens the idle ones", async (t) => {
  const { board, lcd, svg } = await views(t)
  const opacities = async (volts: number) => {
    await lcd.contrast({ volts })
    await board.run(50)
    return [/<g .*opacity="(.*?)"/, /"grid" opacity="(.*?)"/].map((layer) =>
      Number(layer.exec(svg())![1]).toFixed(1),
    )
  }
  assert.deepEqual(await opacities(0.5), ["1.0", "0.1"])
  assert.deepEqual(await opacities(1), ["0.5", "0.1"])
  assert.deepEqual(await opacities(2), ["0.0", "0.1"])
  assert.deepEqual(await opacities(0), ["1.0", "0.6"])
})

test("Each half of a 40x4 is read with its own glyphs", () => {
  const halves = ["Ł", "Ж"].map((letter) =>
    shown((driver) =>
      driver
        .instruction(0x40)
        .write([...drawnBitmap(letter)!])
        .instruction(0x80)
        .write([0]),
    ),
  )
  const state = { ...halves[0], rows: 4, visible: halves.flatMap((half) => half.visible), halves }
  assert.match(terminalView(state), /│Ł +│\n│ +│\n│Ж +│/)
})
