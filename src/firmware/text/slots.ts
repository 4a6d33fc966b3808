import * as ds from "@devicescript/core"
import { BLANK, cellIndex, GLYPH_ROWS, GLYPH_SLOTS, runLength } from "../../shared/geometry.js"
import { holdsGlyph, usesSlot } from "../screen/changes.js"
import type { Controller } from "../screen/controller.js"
import type { Screen } from "../screen/screen.js"
import type { Encoder } from "./encoder.js"
import { SHAPES } from "./shapes.generated.js"

/**
 * Gives slots to the encoder's letters, in their order and for as long as there are any, and puts them into `codes`.
 * `kept` has a bit for each slot that must not change.
 */
export async function drawLetters(
  screen: Screen,
  controller: Controller,
  encoder: Encoder,
  codes: Buffer,
  kept: number,
): Promise<void> {
  const { letters } = encoder
  encoder.letters = undefined
  kept |= controller.userSlots
  let room = 0
  for (let slot = 0; slot < GLYPH_SLOTS; slot++) if (!(kept & (1 << slot))) room++

  // A letter that has a slot keeps it, since moving would make its cells blink. So new ones are placed afterwards.
  const slots: number[] = []
  const newLetters: number[] = []
  for (const letter of letters) {
    if (letter === undefined || slots[letter] !== undefined) continue
    await ds.sleep(0)
    const slot = slotHolding(controller, letter)
    const needsRoom = slot < 0 || !(kept & (1 << slot))
    slots[letter] = needsRoom && room-- <= 0 ? -1 : slot
    if (slots[letter] >= 0) kept |= 1 << slot
    else if (room >= 0) newLetters.push(letter)
  }
  for (const letter of newLetters) {
    await ds.sleep(0)
    slots[letter] = freeSlot(controller, kept)
    kept |= 1 << slots[letter]
    screen.replaceGlyph(controller, slots[letter], SHAPES, letter * GLYPH_ROWS)
  }
  await ds.sleep(0)
  for (let at = 0; at < letters.length; at++)
    if (letters[at] !== undefined && slots[letters[at]] >= 0) codes[at] = slots[letters[at]]
}

/** Of two, the one that is on the screen. -1 if there is none. */
function slotHolding(controller: Controller, letter: number): number {
  let found = -1
  for (let slot = 0; slot < GLYPH_SLOTS; slot++) {
    if (controller.userSlots & (1 << slot) || !holdsGlyph(controller, slot, SHAPES, letter * GLYPH_ROWS))
      continue
    if (found < 0 || usesSlot(controller.shown || controller.ddram, slot)) found = slot
  }
  return found
}

/** One that is off the screen, else one that the text will cover. */
function freeSlot(controller: Controller, kept: number): number {
  let best = -1
  for (let slot = GLYPH_SLOTS - 1; slot >= 0; slot--)
    if (!(kept & (1 << slot)) && (best < 0 || !usesSlot(controller.ddram, slot))) best = slot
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
