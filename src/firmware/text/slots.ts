import * as ds from "@devicescript/core"
import { BLANK, cellIndex, GLYPH_ROWS, GLYPH_SLOTS, runLength } from "../../shared/geometry.js"
import { holdsGlyph, usesSlot } from "../screen/changes.js"
import type { Controller } from "../screen/controller.js"
import type { Screen } from "../screen/screen.js"
import { SHAPES } from "./shapes.generated.js"

/**
 * Gives slots to a line's letters, for as long as there are any, and puts them into `codes`. `kept` has a bit for
 * each slot that must not change. Returns that, with the slots that the line shows.
 */
export async function drawLetters(
  screen: Screen,
  controller: Controller,
  letters: number[],
  codes: Buffer,
  kept: number,
): Promise<number> {
  for (let column = 0; column < letters.length; column++) {
    const letter = letters[column]
    if (letter === undefined) continue
    await ds.sleep(0)
    const slot = slotFor(controller, letter, kept)
    if (slot >= 0) {
      screen.replaceGlyph(controller, slot, SHAPES, letter * GLYPH_ROWS)
      kept |= 1 << slot
    }
    await ds.sleep(0)
    for (let at = column; at < letters.length; at++) {
      if (letters[at] !== letter) continue
      letters[at] = undefined
      if (slot >= 0) codes[at] = slot
    }
  }
  return kept
}

/** A slot that has the letter already, else one that is off the screen, else one that the text will cover. */
function slotFor(controller: Controller, letter: number, kept: number): number {
  let best = -1
  for (let slot = GLYPH_SLOTS - 1; slot >= 0; slot--) {
    if (controller.userSlots & (1 << slot)) continue
    if (holdsGlyph(controller, slot, SHAPES, letter * GLYPH_ROWS)) return slot
    if (!(kept & (1 << slot)) && (best < 0 || !usesSlot(controller.ddram, slot))) best = slot
  }
  return best
}

/** A bit for each slot that still shows when a row's cells `from` up to `to` - 1 are written over. */
export function slotsBeside(screen: Screen, row: number, from: number, to: number): number {
  const { geometry, animations } = screen
  const { controller } = screen.rows[row]
  const others = controller.ddram.slice()
  const run = runLength(geometry)
  while (from < to) {
    const end = from < run ? Math.min(run, to) : to
    others.fillAt(cellIndex(geometry, row, from), end - from, BLANK)
    from = end
  }
  let slots = 0
  for (let slot = 0; slot < GLYPH_SLOTS; slot++) {
    if (usesSlot(others, slot)) slots |= 1 << slot
    for (const animation of animations)
      if (animation.loop && animation !== animations[row] && animation.scrollsSlot(controller, slot))
        slots |= 1 << slot
  }
  return slots
}
