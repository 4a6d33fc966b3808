import * as ds from "@devicescript/core"
import { BLANK, GLYPH_ROWS, GLYPH_SLOTS } from "../../shared/geometry.js"
import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import type { Device } from "../device.js"
import { replaceGlyph } from "../script/run.js"
import { DRAWN_ROWS } from "./drawn-letters.js"

// Text that is laid out on the board, for programs and for standard Jacdac clients. All of it needs a turn.

const MARQUEE_GAP = 3

/** The whole screen, wrapped at the last column. */
export async function showText(device: Device, text: Buffer, rightToLeft: boolean): Promise<void> {
  const { encoder, screen } = device
  const { columns, rows } = device.options
  claimScreen(device)
  await screen.straighten()
  encoder.begin(0)
  for (let row = 0; row < rows; row++) {
    const codes = blanks(columns)
    encoder.encodeLine(text, codes, 0)
    if (encoder.drawn.length) await drawLetters(device)
    if (rightToLeft) mirror(codes)
    device.animations[row].stop()
    screen.patch(row, 0, codes, 0, columns)
    await ds.sleep(0)
  }
}

/** From a place onwards, leaving other cells alone. Returns the number of the cell after it, counted across rows. */
export async function writeText(device: Device, row: number, column: number, text: Buffer): Promise<number> {
  const { encoder, screen } = device
  const { columns, rows } = device.options
  claimScreen(device)
  encoder.begin(slotsInUse(device))
  let next = row * columns + column
  for (; row < rows && encoder.at < text.length; row++) {
    const codes = Buffer.alloc(columns)
    const end = encoder.encodeLine(text, codes, column)
    await drawLetters(device)
    if (end > column) device.animations[row].stop()
    screen.patch(row, column, codes, column, end)
    const last = text[encoder.at - 1]
    next = row * columns + (last === 0x0a || last === 0x0d ? columns : end)
    column = 0
    await ds.sleep(0)
  }
  return next
}

/** Text that fits the row stands still. */
export async function scrollText(device: Device, row: number, text: Buffer, stepMs: number): Promise<void> {
  const { encoder } = device
  const { columns } = device.options
  claimScreen(device)
  encoder.begin(slotsInUse(device))
  const codes = blanks(MAX_LOOP_CELLS - MARQUEE_GAP)
  const length = encoder.encodeLine(text, codes, 0)
  await drawLetters(device)
  const animation = device.animations[row]
  if (length > columns)
    return animation.startMarquee(codes.slice(0, length).concat(blanks(MARQUEE_GAP)), stepMs)
  animation.stop()
  device.screen.patch(row, 0, codes, 0, columns)
}

export function claimScreen({ rotation }: Device): void {
  if (rotation.showing) rotation.takeOver()
  else rotation.hold(0)
}

export function blanks(count: number): Buffer {
  const codes = Buffer.alloc(count)
  codes.fillAt(0, count, BLANK)
  return codes
}

async function drawLetters(device: Device): Promise<void> {
  const { drawn } = device.encoder
  for (let slot = 0; slot < drawn.length; slot++) {
    await ds.sleep(0)
    if (drawn[slot] !== undefined) await replaceGlyph(device, slot, DRAWN_ROWS, drawn[slot] * GLYPH_ROWS)
  }
}

function slotsInUse({ screen, animations }: Device): number {
  let slots = 0
  for (let slot = 0; slot < GLYPH_SLOTS; slot++) {
    if (screen.showsSlot(slot)) slots |= 1 << slot
    for (const animation of animations)
      if (animation.loop && animation.loop.indexOf(slot) >= 0) slots |= 1 << slot
  }
  return slots
}

function mirror(codes: Buffer): void {
  const forwards = codes.slice()
  for (let at = 0; at < codes.length; at++) codes[at] = forwards[codes.length - 1 - at]
}
