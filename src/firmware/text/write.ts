import * as ds from "@devicescript/core"
import { GLYPH_ROWS, GLYPH_SLOTS } from "../../shared/geometry.js"
import { MARQUEE_GAP, MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { usesSlot } from "../screen/changes.js"
import type { Controller } from "../screen/controller.js"
import { blanks } from "../screen/row.js"
import type { Screen } from "../screen/screen.js"
import { DRAWN_ROWS } from "./drawn-letters.js"
import type { Encoder } from "./encoder.js"

// Text that is laid out on the board, for programs and for standard Jacdac clients. The caller holds the lock.

/** The whole screen, wrapped at the last column. */
export async function showText(
  screen: Screen,
  encoder: Encoder,
  text: Buffer,
  rightToLeft: boolean,
): Promise<void> {
  const { columns, rows } = screen.geometry
  await screen.straighten()
  encoder.at = 0
  let controller: Controller
  for (let row = 0; row < rows; row++) {
    if (controller !== screen.rows[row].controller)
      encoder.begin((controller = screen.rows[row].controller), 0)
    const codes = blanks(columns)
    encoder.encodeLine(text, codes, 0)
    if (encoder.drawn.length) await drawLetters(screen, controller, encoder)
    if (rightToLeft) mirror(codes)
    screen.animations[row].stop()
    screen.rows[row].patch(0, codes, 0, columns)
    await ds.sleep(0)
  }
}

/** From a place onwards, leaving other cells alone. Returns the number of the cell after it, counted across rows. */
export async function writeText(
  screen: Screen,
  encoder: Encoder,
  row: number,
  column: number,
  text: Buffer,
): Promise<number> {
  const { columns, rows } = screen.geometry
  encoder.at = 0
  let controller: Controller
  let next = row * columns + column
  for (; row < rows && encoder.at < text.length; row++) {
    if (controller !== screen.rows[row].controller) {
      controller = screen.rows[row].controller
      encoder.begin(controller, slotsInUse(screen, controller))
    }
    const codes = Buffer.alloc(columns)
    const end = encoder.encodeLine(text, codes, column)
    await drawLetters(screen, controller, encoder)
    if (end > column) screen.animations[row].stop()
    screen.rows[row].patch(column, codes, column, end)
    const last = text[encoder.at - 1]
    next = row * columns + (last === 0x0a || last === 0x0d ? columns : end)
    column = 0
    await ds.sleep(0)
  }
  return next
}

/** Text that fits the row stands still. */
export async function scrollText(
  screen: Screen,
  encoder: Encoder,
  row: number,
  text: Buffer,
  stepMs: number,
): Promise<void> {
  const { columns } = screen.geometry
  const { controller } = screen.rows[row]
  encoder.at = 0
  encoder.begin(controller, slotsInUse(screen, controller))
  const codes = blanks(MAX_LOOP_CELLS - MARQUEE_GAP)
  const length = encoder.encodeLine(text, codes, 0)
  await drawLetters(screen, controller, encoder)
  const animation = screen.animations[row]
  if (length > columns)
    return animation.startMarquee(codes.slice(0, length).concat(blanks(MARQUEE_GAP)), stepMs)
  animation.stop()
  screen.rows[row].patch(0, codes, 0, columns)
}

async function drawLetters(screen: Screen, controller: Controller, encoder: Encoder): Promise<void> {
  const { drawn } = encoder
  for (let slot = 0; slot < drawn.length; slot++) {
    await ds.sleep(0)
    if (drawn[slot] !== undefined) screen.replaceGlyph(controller, slot, DRAWN_ROWS, drawn[slot] * GLYPH_ROWS)
  }
}

function slotsInUse(screen: Screen, controller: Controller): number {
  let slots = 0
  for (let slot = 0; slot < GLYPH_SLOTS; slot++) {
    if (usesSlot(controller.ddram, slot)) slots |= 1 << slot
    for (const animation of screen.animations) if (animation.scrollsSlot(controller, slot)) slots |= 1 << slot
  }
  return slots
}

function mirror(codes: Buffer): void {
  const forwards = codes.slice()
  for (let at = 0; at < codes.length; at++) codes[at] = forwards[codes.length - 1 - at]
}
