import assert from "node:assert/strict"
import { test } from "node:test"
import { drawnBitmap } from "../../../src/host/text/font.js"
import { bar, bitmapKey, layoutRow, layoutScreen, type Surface } from "../../../src/host/text/index.js"
import { cellsOf, isDrawn, readRows, slotsTaken, surface } from "./support.js"

function shown(text: string, others: Partial<Surface>): string {
  return readRows(layoutRow(text, surface(16, 1, others)), text)[0].trimEnd()
}

test("the ninth drawn letter is transliterated, and reported", () => {
  const text = "àáâãèéêëìì"
  const layout = layoutRow(text, surface(10, 1))
  assert.deepEqual(readRows(layout, text), ["àáâãèéêeìì"])
  assert.deepEqual(layout.approximated, [{ character: "ë", shownAs: "e", reason: "no-slot" }])
})

test("letters of one shape share a slot, across rows and scripts", () => {
  const layout = layoutScreen(["ΓГΓ", "Г"], surface(8, 2, { freeSlots: 1 }))
  assert.deepEqual([slotsTaken(cellsOf(layout)), layout.approximated], [1, []])
})

test("slots go to widgets, then symbols, then letters that would be misread, then the rest", () => {
  const text = `éп♥${bar(0.2, 1)}`
  assert.deepEqual(
    [0, 1, 2, 3, 4].map((freeSlots) => shown(text, { freeSlots })),
    ["ep*|", "ep*▎", "ep♥▎", "eп♥▎", "éп♥▎"],
  )
})

test("a shape that is on the glass already costs no slot", () => {
  assert.equal(shown("èé", { freeSlots: 0, drawn: new Set([bitmapKey(drawnBitmap("é")!)]) }), "eé")
})

test("a letter that is cut off takes no slot", () => {
  assert.deepEqual(readRows(layoutRow("abéèè", surface(3, 1, { freeSlots: 1 })), "é"), ["abé"])
})

test("a slot goes back when a wide stand-in pushes its letter off the glass", () => {
  assert.deepEqual(readRows(layoutRow("€a♥", surface(3, 1, { freeSlots: 1 })), "€♥"), ["€a*"])
})

test("with no slot, a backslash and a tilde are question marks, never the ROM's yen and arrow", () => {
  assert.equal(shown("\\~", { freeSlots: 0 }), "??")
})

test("stand-ins keep a sign's meaning", () => {
  assert.equal(shown("5€ ≤ ≠ 10²", { freeSlots: 0 }), "5EUR <= != 10^2")
})

test("a drawn cell has a one-cell stand-in for when the user takes its slot", () => {
  const cells = cellsOf(layoutRow("éЖ≤", surface(3, 1))).filter(isDrawn)
  assert.equal(String.fromCharCode(...cells.map((cell) => cell.fallback)), "eZ?")
})
