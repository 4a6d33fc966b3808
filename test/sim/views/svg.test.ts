import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { test } from "node:test"
import { findModule, modules } from "../../../src/host/config/index.js"
import { ROM_NAMES } from "../../../src/host/text/rom.js"
import { svgView } from "../../../src/sim/views/svg.js"
import { needs } from "../../support/programs.js"
import { FLAG, shown } from "./support.js"

const { colours } = findModule("16x2")

/** The corners of the dots in a path. */
function dotsOf(svg: string, layer: string): string[] {
  return new RegExp(`class="${layer}".* d="(.*?)"`).exec(svg)?.[1].match(/(?<=M)\d+ \d+/g) ?? []
}

function opacityOf(svg: string, colour: string): number {
  return Number(new RegExp(`fill="${colour}" opacity="(.*?)"`).exec(svg)?.[1])
}

test("A glyph is drawn dot for dot in its own cell of the grid", () => {
  const svg = svgView(
    shown((driver) => driver.instruction(0xc2).write([1])),
    { colours },
  )
  const [grid, dots] = [dotsOf(svg, "grid"), dotsOf(svg, "dots")]
  assert.equal(new Set(grid).size, 8 * 2 * 40)
  const cell = grid.slice(10 * 40, 11 * 40)
  assert.deepEqual(
    dots,
    cell.filter((_, index) => FLAG.join("")[index] === "#"),
  )
})

test("Each module is drawn in its own colours", () => {
  for (const module of modules) {
    const fills = svgView(
      shown(() => {}, module),
      { colours: module.colours },
    ).match(/(?<=fill=")#\w+/g)
    assert.deepEqual(
      fills?.slice(1),
      [module.colours.unlit, module.colours.lit, module.colours.pixel],
      module.name,
    )
  }
})

test("Without backlight a positive glass keeps its dots, and those of a negative one fade", () => {
  const negative = findModule("NHD-0224WH-ATDI-JT").colours
  const state = shown((driver) => driver.write("a"))
  assert.equal(opacityOf(svgView(state, { colours, backlight: 0.25 }), colours.lit), 0.25)
  assert.equal(opacityOf(svgView(state, { colours, backlight: 0 }), colours.pixel), 1)
  assert.equal(opacityOf(svgView(state, { colours: negative }), negative.pixel), 1)
  assert.ok(opacityOf(svgView(state, { colours: negative, backlight: 0 }), negative.pixel) < 0.2)
})

test("The blinking block covers the cursor's cell, while the display is on", () => {
  const svg = svgView(
    shown((driver) => driver.write("a").instruction(0x0d)),
    { colours },
  )
  assert.deepEqual(dotsOf(svg, "blink"), dotsOf(svg, "grid").slice(40, 80))
  const off = svgView(
    shown((driver) => driver.write("a").instruction(0x09)),
    { colours },
  )
  assert.deepEqual([dotsOf(off, "blink"), dotsOf(off, "dots")], [[], []])
})

test("Markup on the glass or in a colour stays text", () => {
  const state = shown((driver) => driver.write("</title><b>&").instruction(0xc0).write("'\"\x01"), {
    columns: 16,
    rows: 2,
  })
  const svg = svgView(state, { colours: { ...colours, pixel: '"><b>' } })
  assert.match(svg, /<title>&#60;\/title&#62;&#60;b&#62;&#38;\n&#39;&#34;▯<\/title>/)
  assert.doesNotMatch(svg, /<b>/)
})

test("rsvg-convert renders every code of every ROM at the stated size", needs("rsvg-convert"), () => {
  const visible = Array.from({ length: 16 }, (_, row) =>
    Array.from({ length: 16 }, (_, column) => 16 * row + column),
  )
  for (const rom of ROM_NAMES) {
    const svg = svgView({ ...shown(() => {}), columns: 16, rows: 16, visible }, { colours, rom })
    const png = execFileSync("rsvg-convert", { input: svg })
    assert.ok(svg.includes(`width="${png.readUInt32BE(16)}" height="${png.readUInt32BE(20)}"`))
  }
})
