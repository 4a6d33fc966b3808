import * as ds from "@devicescript/core"
import { MARQUEE_GAP, MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { blanks } from "../screen/row.js"
import type { Screen } from "../screen/screen.js"
import type { Encoder } from "./encoder.js"
import { drawLetters, slotsBeside } from "./slots.js"

// Text that is laid out on the board, for programs and for standard Jacdac clients. The caller holds the lock.
// Each function returns whether some of the text was left out.

/** Where text goes on. It is past the last column after a row is filled, and past the last row after a line break. */
export interface Place {
  row: number
  column: number
}

/** The whole screen, wrapped at the last column. */
export async function showText(
  screen: Screen,
  encoder: Encoder,
  text: Buffer,
  rightToLeft?: boolean,
): Promise<boolean> {
  const { rows, animations } = screen
  const { columns } = rows[0]
  // The rows of one controller share its slots, so they are laid out together.
  const count = screen.controllers.length > 1 ? 2 : rows.length
  const cells = count * columns
  await screen.straighten()
  encoder.start(text)
  for (let first = 0; first < rows.length; first += count) {
    const { controller } = rows[first]
    const codes = blanks(cells)
    const { userSlots } = controller
    for (let at = 0; at < cells; at += columns) await encoder.encodeLine(codes, at, at + columns, userSlots)
    if (encoder.letters) await drawLetters(screen, controller, encoder, codes, 0)
    for (let row = first, at = 0; at < cells; row++, at += columns) {
      if (rightToLeft) mirror(codes, at, columns)
      animations[row].stop()
      rows[row].fill(codes, at)
      await ds.sleep(0)
    }
  }
  return encoder.finish()
}

/** From `place` onwards, which it moves along. It leaves other cells alone. */
export async function writeText(
  screen: Screen,
  encoder: Encoder,
  place: Place,
  text: Buffer,
): Promise<boolean> {
  const { columns, rows } = screen.geometry
  encoder.start(text)
  while (place.row < rows && !encoder.isAtEnd()) {
    const { row, column } = place
    const codes = Buffer.alloc(columns)
    const end = (place.column = await encodeRow(screen, encoder, row, codes, column))
    if (end > column) screen.animations[row].stop()
    screen.rows[row].patch(column, codes, column, end)
    if (encoder.hasBroken || !encoder.isAtEnd()) {
      place.row++
      place.column = 0
    }
    await ds.sleep(0)
  }
  return encoder.finish()
}

/** Text that fits the row stands still. */
export async function scrollText(
  screen: Screen,
  encoder: Encoder,
  row: number,
  text: Buffer,
  stepMs: number,
): Promise<boolean> {
  const { columns } = screen.geometry
  const animation = screen.animations[row]
  const codes = blanks(MAX_LOOP_CELLS - MARQUEE_GAP)
  encoder.start(text)
  const length = await encodeRow(screen, encoder, row, codes, 0, columns)
  if (length > columns) animation.startMarquee(codes.slice(0, length).concat(blanks(MARQUEE_GAP)), stepMs)
  else {
    animation.stop()
    screen.rows[row].fill(codes, 0)
  }
  return encoder.finish()
}

/** A line, with its letters drawn. It is to cover the row up to column `to`, or else up to its own end. */
async function encodeRow(
  screen: Screen,
  encoder: Encoder,
  row: number,
  codes: Buffer,
  from: number,
  to?: number,
): Promise<number> {
  const { controller } = screen.rows[row]
  const end = await encoder.encodeLine(codes, from, codes.length, controller.userSlots)
  if (encoder.letters)
    await drawLetters(screen, controller, encoder, codes, slotsBeside(screen, row, from, to || end))
  return end
}

function mirror(codes: Buffer, from: number, count: number): void {
  const forwards = codes.slice(from, from + count)
  for (let at = 0; at < count; at++) codes[from + at] = forwards[count - 1 - at]
}
