import assert from "node:assert/strict"
import { test } from "node:test"
import { ROM_NAMES, romCharacter } from "../../../src/host/text/rom.js"
import { cellDots } from "../../../src/sim/views/dots.js"
import { FLAG, pictureOf, rowsOfDots, shown } from "./support.js"

const F = ["#####", "#....", "#....", "####.", "#....", "#....", "#....", "....."]

test("A ROM character has its dots the right way round", () => {
  assert.deepEqual(
    pictureOf(
      cellDots(
        shown((driver) => driver.write("F")),
        0,
        0,
      ),
    ),
    F,
  )
})

test("A code and the code 8 above it show the same glyph, without the top three bits of its rows", () => {
  const state = shown((driver) => driver.write([1, 9]).instruction(0x48).write([0xfe]))
  assert.deepEqual([pictureOf(cellDots(state, 0, 0)), pictureOf(cellDots(state, 0, 1))], [FLAG, FLAG])
})

test("The cursor fills the last row of its own cell only", () => {
  const state = shown((driver) => driver.write("FF").instruction(0x10, 0x0e))
  assert.deepEqual(pictureOf(cellDots(state, 0, 0)), F)
  assert.deepEqual(pictureOf(cellDots(state, 0, 1)), F.with(7, "#####"))
})

test("With the display off there is no dot, not even the cursor's", () => {
  const state = shown((driver) => driver.write("F").instruction(0x80, 0x0a))
  assert.deepEqual(cellDots(state, 0, 0), Array(8).fill(0))
})

test("The tall font has 11 rows, descenders, and four glyphs chosen by code bits 2 and 1", () => {
  const tall = [...FLAG, ".#...", "..#..", "...#."]
  const state = shown((driver) =>
    driver.instruction(0x24, 0x50).write(rowsOfDots(tall)).instruction(0x80).write([2, 3, 0xf0]),
  )
  assert.deepEqual([pictureOf(cellDots(state, 0, 0)), pictureOf(cellDots(state, 0, 1))], [tall, tall])
  assert.deepEqual(pictureOf(cellDots(state, 0, 2)).slice(7), ["#....", "#....", "#....", "....."])
})

for (const rom of ROM_NAMES) {
  test(`Every visible character of ROM ${rom} has dots`, () => {
    const state = shown(() => {})
    const blank = Array.from({ length: 240 }, (_, index) => 16 + index).filter(
      (code) =>
        romCharacter(rom, code)?.trim() &&
        !cellDots({ ...state, visible: [[code]] }, 0, 0, rom).some(Boolean),
    )
    assert.deepEqual(blank, [])
  })
}
