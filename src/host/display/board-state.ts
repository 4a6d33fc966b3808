import {
  BLANK,
  cellIndex,
  CGRAM_BYTES,
  DDRAM_BYTES,
  type Geometry,
  GLYPH_ROWS,
  GLYPH_SLOTS,
  LINE_BYTES,
  usesTwoLines,
} from "../../shared/geometry.js"
import { FunctionFlag } from "../../shared/instructions.js"
import { Kind, type Saved, State, StateFlag } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import type { Session } from "../link/session.js"

export interface CodeRow {
  /** One for each column; for a marquee, the whole loop. */
  codes: number[]
  stepMs?: number
}

/** The firmware's copy of the controller, and its own settings. */
export interface BoardState {
  ddram: Uint8Array
  cgram: Uint8Array
  rows: CodeRow[]
  /** A bit for each row with a marquee or the uptime. */
  movingRows: number
  userSlots: number
  /** The address counter as an index into DDRAM; undefined while it points into CGRAM. */
  pointer: number | undefined
  control: number
  shiftLeft: number
  twoLines: boolean
  /** Raw instructions have moved the cells from their rows and columns. */
  skewed: boolean
  standalone: boolean
  holdMs: number
  backlight: number
  contrast: number
  repair: boolean
  saved: Saved
}

export async function readBoardState(session: Session, geometry: Geometry): Promise<BoardState> {
  const { body } = await session.query(Kind.State)
  if (body.length < Number(State.Bytes)) throw new LcdError("refused", "The display's state is cut short.")
  const ddram = body.subarray(State.Ddram, State.Ddram + DDRAM_BYTES)
  const cells = mapCells(geometry, (row, column) => ddram[cellIndex(geometry, row, column)])
  const rows = cells.map((codes): CodeRow => ({ codes }))
  for (let row = 0; row < geometry.rows; row++) {
    if (!(body[State.MovingRows] & (1 << row))) continue
    const { body: marquee } = await session.query(Kind.Marquee, Uint8Array.of(row))
    if (marquee.length > 2) rows[row] = { stepMs: marquee.readUInt16LE(0), codes: [...marquee.subarray(2)] }
  }
  const flags = body[State.Flags]
  const twoLines = (body[State.FunctionSet] & FunctionFlag.TwoLines) !== 0
  const tallFont = (body[State.FunctionSet] & FunctionFlag.TallFont) !== 0
  return {
    ddram,
    cgram: body.subarray(State.Cgram, State.Cgram + CGRAM_BYTES),
    rows,
    movingRows: body[State.MovingRows],
    userSlots: body[State.UserSlots],
    pointer: flags & StateFlag.PointerInCgram ? undefined : body[State.Pointer],
    control: body[State.Control] & 7,
    shiftLeft: body[State.ShiftLeft],
    twoLines,
    skewed: body[State.ShiftLeft] !== 0 || tallFont || twoLines !== usesTwoLines(geometry),
    standalone: (flags & StateFlag.Standalone) !== 0,
    holdMs: body.readUInt32LE(State.HoldMs),
    backlight: body.readUInt16LE(State.Backlight),
    contrast: body.readUInt16LE(State.Contrast),
    repair: (flags & StateFlag.Repair) !== 0,
    saved: body[State.Saved],
  }
}

export function mapCells<Value>(
  geometry: Geometry,
  value: (row: number, column: number) => Value,
): Value[][] {
  return Array.from({ length: geometry.rows }, (_, row) =>
    Array.from({ length: geometry.columns }, (_, column) => value(row, column)),
  )
}

/** What the screen shows of a display memory, given the shift and the line count. */
export function visibleCodes(geometry: Geometry, state: BoardState, ddram: Uint8Array): number[][] {
  return mapCells(geometry, (row, column) => {
    const index = cellIndex(geometry, row, column)
    const place = index % LINE_BYTES
    if (state.twoLines) return ddram[index - place + ((place + state.shiftLeft) % LINE_BYTES)]
    return index < LINE_BYTES ? ddram[(index + state.shiftLeft) % DDRAM_BYTES] : BLANK
  })
}

export function bitmapsOf(cgram: Uint8Array): number[][] {
  return Array.from({ length: GLYPH_SLOTS }, (_, slot) => [
    ...cgram.subarray(slot * GLYPH_ROWS, (slot + 1) * GLYPH_ROWS),
  ])
}

/** Codes 8 to 15 show the same glyphs as 0 to 7. */
export function slotOf(code: number): number | undefined {
  return code < 2 * GLYPH_SLOTS ? code % GLYPH_SLOTS : undefined
}
