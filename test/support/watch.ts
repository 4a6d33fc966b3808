import assert from "node:assert/strict"
import { drawnBitmap, romCode } from "../../src/host/index.js"
import type { SimulatedBoard } from "../../src/sim/index.js"

/** A code of the ROM, or the rows of a glyph, whichever slot holds it. */
export type Look = number | string

export const BLANK = 0x20

export const lookOf = (character: string): Look => romCode("A00", character) ?? drawnBitmap(character)!.join()

/** What a person sees in each cell. */
export function looks(board: SimulatedBoard): Look[][] {
  const { visible, cgram, halves, display } = board.module.state()
  return visible.map((codes, row) =>
    codes.map((code) => {
      if (!(halves?.[row >> 1].display ?? display)) return BLANK
      if (code >= 16) return code
      const at = 8 * (code & 7) + (halves ? 64 * (row >> 1) : 0)
      return cgram.slice(at, at + 8).join()
    }),
  )
}

/** The cells that show a cursor. */
export function cursors(board: SimulatedBoard): string[] {
  if (!board.module.controllers.some(({ cursor, blink }) => cursor || blink)) return []
  const state = board.module.state()
  return (state.halves ?? [state]).flatMap(({ cursor, blink, cursorCell }, half) =>
    (cursor || blink) && cursorCell ? [`${cursorCell.row + 2 * half},${cursorCell.column}`] : [],
  )
}

/** Each different picture that `see` gives after a bus operation during `work`, from the one before it. */
export async function film<Picture>(
  board: SimulatedBoard,
  see: (board: SimulatedBoard) => Picture,
  work: () => Promise<unknown>,
) {
  const frames = [{ timeMs: board.nowNs / 1e6, picture: see(board) }]
  board.module.onOperation = ({ timeNs }) => {
    const picture = see(board)
    if (String(picture) !== String(frames.at(-1)!.picture)) frames.push({ timeMs: timeNs / 1e6, picture })
  }
  await work()
  board.module.onOperation = undefined
  return frames
}

/** Lets the board's time pass until the check holds. */
export async function until(board: SimulatedBoard, check: () => unknown, limitMs = 8000): Promise<void> {
  for (const endNs = board.nowNs + limitMs * 1e6; !check(); await board.run(10)) {
    assert.ok(board.nowNs < endNs, `after ${limitMs} ms it is still not so: ${check}`)
  }
}

/** Pulls the cable and puts it back, until the host has the board again. */
export async function replug(board: SimulatedBoard, lcd: { connected: boolean }, awayMs = 50): Promise<void> {
  board.unplug()
  await board.run(awayMs)
  board.plugIn()
  await until(board, () => lcd.connected)
}

/**
 * Of the cells that went from their first picture to their last: the longest that one showed anything else, the
 * pictures that they showed meanwhile, and those that did so although they end as they began.
 */
export function detours(frames: { timeMs: number; picture: Look[][] }[]) {
  const cells = frames.map(({ picture }) => picture.flat())
  const result = { longestMs: 0, pictures: new Set<Look>(), blinking: new Set<number>() }
  cells[0].forEach((first, cell) => {
    const last = cells.at(-1)![cell]
    let totalMs = 0
    cells.forEach(({ [cell]: look }, at) => {
      if (look === first || look === last) return
      totalMs += frames[at + 1].timeMs - frames[at].timeMs
      result.pictures.add(look)
      if (first === last) result.blinking.add(cell)
    })
    result.longestMs = Math.max(result.longestMs, totalMs)
  })
  return result
}
