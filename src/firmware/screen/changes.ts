import * as ds from "@devicescript/core"
import { BLANK, DDRAM_BYTES, GLYPH_ROWS, GLYPH_SLOTS, LINE_BYTES } from "../../shared/geometry.js"
import type { Controller } from "./controller.js"

// Takes a chip from one picture to the next. A cell shows its old picture or its new one, or for a moment a blank.
// Simple changes go out at once. Others are staged: made in the controller's copy alone, then sent by `flush`.

export function stage(controller: Controller): void {
  controller.shown = controller.shown || controller.ddram.slice()
}

/** Writes codes[from] up to codes[to - 1], 40 at most, from `index` on. It sends only those that differ. */
export function patchCells(
  controller: Controller,
  index: number,
  codes: Buffer,
  from: number,
  to: number,
): void {
  const { ddram } = controller
  held.blitAt(0, ddram, index, to - from)
  ddram.blitAt(index, codes, from, to - from)
  if (!controller.shown) sendChanges(controller, index, to - from)
}

export function holdsGlyph({ cgram }: Controller, slot: number, rows: Buffer, from: number): boolean {
  for (let row = 0; row < GLYPH_ROWS; row++)
    if (cgram[slot * GLYPH_ROWS + row] !== rows[from + row]) return false
  return true
}

/** Codes 8 to 15 show the same glyphs as 0 to 7. */
export function usesSlot(codes: Buffer, slot: number): boolean {
  return codes.indexOf(slot) >= 0 || codes.indexOf(slot + GLYPH_SLOTS) >= 0
}

/** The cells that show the slot change with it. */
export function redrawGlyph(controller: Controller, slot: number, rows: Buffer, from: number): void {
  controller.cgram.blitAt(slot * GLYPH_ROWS, rows, from, GLYPH_ROWS)
  controller.sendCgram(slot * GLYPH_ROWS, (slot + 1) * GLYPH_ROWS)
}

/** The cells that show the slot become blanks, unless they are written again before the flush. */
export function swapGlyph(controller: Controller, slot: number, rows: Buffer, from: number): void {
  if (usesSlot(controller.shown || controller.ddram, slot)) {
    stage(controller)
    controller.stagedSlots |= 1 << slot
    controller.cgram.blitAt(slot * GLYPH_ROWS, rows, from, GLYPH_ROWS)
  } else redrawGlyph(controller, slot, rows, from)
  blankSlot(controller.ddram, slot)
}

/** Puts `controller`'s copy on the chip in place of `other`'s, at the next flush. */
export async function replaceCopy(controller: Controller, other: Controller): Promise<void> {
  await flush(other)
  await controller.takeBus(other)
  const shown = (controller.shown = other.ddram.slice())
  // No datasheet says where the second half of the memory goes when the line count changes.
  if (controller.hasTwoLines() !== other.hasTwoLines()) controller.sendDdram(shown, LINE_BYTES, DDRAM_BYTES)
  controller.stagedSlots = 0
  for (let slot = 0; slot < GLYPH_SLOTS; slot++)
    if (!holdsGlyph(controller, slot, other.cgram, slot * GLYPH_ROWS)) controller.stagedSlots |= 1 << slot
}

export async function flush(controller: Controller): Promise<void> {
  const { shown } = controller
  if (!shown) return
  controller.shown = undefined
  if (controller.stagedSlots) await sendStagedGlyphs(controller, shown)
  for (let index = 0; index < DDRAM_BYTES; index += LINE_BYTES) {
    await ds.sleep(0)
    held.blitAt(0, shown, index, LINE_BYTES)
    sendChanges(controller, index, LINE_BYTES)
  }
  await ds.sleep(0)
}

/**
 * Blanks, glyphs, then the new cells. Each pass is one run over all the cells concerned and those between them, which
 * takes less time than finding and addressing each.
 */
async function sendStagedGlyphs(controller: Controller, shown: Buffer): Promise<void> {
  const { stagedSlots, ddram } = controller
  controller.stagedSlots = 0
  let from = DDRAM_BYTES
  let to = 0
  for (let code = 0; code < 2 * GLYPH_SLOTS; code++) {
    if (!(stagedSlots & (1 << (code % GLYPH_SLOTS)))) continue
    for (let at = shown.indexOf(code); at >= 0; at = shown.indexOf(code, at)) {
      shown[at] = BLANK
      if (at < from) from = at
      if (at >= to) to = at + 1
    }
  }
  await sendRun(controller, shown, from, to)
  for (let first = 0, end = 0; first < GLYPH_SLOTS; first = end + 1) {
    for (end = first; stagedSlots & (1 << end);) end++
    if (end > first) await sendRun(controller, undefined, first * GLYPH_ROWS, end * GLYPH_ROWS)
  }
  await sendRun(controller, ddram, from, to)
  if (to) shown.blitAt(from, ddram, from, to - from)
}

/** Of `cells`, or else of CGRAM. It sleeps only on a bus that needs it, since other fibers would then take their turn. */
async function sendRun(controller: Controller, cells: Buffer, from: number, to: number): Promise<void> {
  const { burstBytes } = controller.bus
  for (; from < to; from += burstBytes) {
    const end = Math.min(to, from + burstBytes)
    if (burstBytes < DDRAM_BYTES) await ds.sleep(0)
    if (cells) controller.sendDdram(cells, from, end)
    else controller.sendCgram(from, end)
  }
}

function blankSlot(codes: Buffer, slot: number): void {
  for (let code = slot; code < 2 * GLYPH_SLOTS; code += GLYPH_SLOTS)
    for (let at = codes.indexOf(code); at >= 0; at = codes.indexOf(code, at)) codes[at] = BLANK
}

const wanted = Buffer.alloc(LINE_BYTES + 2)
const held = Buffer.alloc(LINE_BYTES + 2)

/** Sends those of `count` cells, from `index` on, in which the copy differs from the start of `held`. */
function sendChanges(controller: Controller, index: number, count: number): void {
  const { ddram } = controller
  wanted.blitAt(0, ddram, index, count)
  // A pair that is equal and then one that differs stop the two inner loops, which so need no test for the end.
  wanted[count] = wanted[count + 1] = held[count] = 0
  held[count + 1] = 1
  for (let at = 0; ;) {
    while (wanted[at] === held[at]) at += 1
    if (at > count) return
    const first = at
    while (wanted[at] !== held[at]) at += 1
    controller.sendDdram(ddram, index + first, index + at)
  }
}
