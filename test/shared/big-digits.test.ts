import assert from "node:assert/strict"
import { test } from "node:test"
import { BIG_CHARACTERS, BIG_GLYPHS, BIG_SHAPES } from "../../src/shared/big-digits.js"

/** Segments a to g of a seven-segment digit, each as a pixel of the 15x16 that its six cells make. */
const SEGMENTS = { a: [7, 0], b: [11, 4], c: [11, 12], d: [7, 15], e: [3, 12], f: [3, 4], g: [7, 8] }
const LIT = ["abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"]

function isLit(shape: string, x: number, y: number): boolean {
  const piece = shape[Math.floor(y / 8) * 3 + Math.floor(x / 5)]
  return piece !== " " && (BIG_GLYPHS[Number(piece)][y % 8] & (0x10 >> (x % 5))) !== 0
}

test("each big digit lights the segments of a seven-segment display", () => {
  const lit = [..."0123456789"].map((digit) =>
    Object.entries(SEGMENTS)
      .filter(([, [x, y]]) => isLit(BIG_SHAPES[BIG_CHARACTERS.indexOf(digit)], x, y))
      .map(([name]) => name)
      .join(""),
  )
  assert.deepEqual(lit, LIT)
})

test("every big character has a shape of its own, in two equal rows", () => {
  assert.equal(new Set(BIG_SHAPES).size, BIG_CHARACTERS.length)
  for (const shape of BIG_SHAPES) assert.match(shape, /^([0-5 ]{2})+$/)
})
