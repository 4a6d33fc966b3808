import {
  BLANK,
  cellIndex,
  CGRAM_BYTES,
  controllerCount,
  controllerOf,
  DDRAM_BYTES,
  type Geometry,
  GLYPH_ROWS,
  GLYPH_SLOTS,
  LINE_BYTES,
  usesTwoLines,
} from "../../shared/geometry.js"
import { FunctionFlag } from "../../shared/instructions.js"
import { Kind, MoreState, type Saved, State, StateFlag, View } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import type { Session } from "../link/session.js"

export interface CodeRow {
  /** One for each column; for a marquee, the whole loop. */
  codes: number[]
  stepMs?: number
}

/** The firmware's copy of one controller. */
export interface ControllerState {
  ddram: Uint8Array
  cgram: Uint8Array
  userSlots: number
  /** The address counter as an index into DDRAM; undefined while it points into CGRAM. */
  pointer: number | undefined
  shiftLeft: number
  twoLines: boolean
  /** Raw instructions have moved the cells from their rows and columns. */
  skewed: boolean
}

export interface BoardState {
  controllers: ControllerState[]
  /** The controller that shows the cursor. */
  active: number
  rows: CodeRow[]
  /** A bit for each row with a marquee or a field. */
  movingRows: number
  control: number
  standalone: boolean
  holdMs: number
  backlight: number
  contrast: number
  repair: boolean
  saved: Saved
  /** Absent on the first release's firmware. */
  more?: {
    /** How often something other than this session has written. */
    changes: number
    /** It differs after a restart. */
    firstSession: number
    alertMs: number
    /** As an alert or its sleep now has it. */
    backlightNow: number
  }
}

export async function readBoardState(session: Session, geometry: Geometry): Promise<BoardState> {
  const state = await readStillState(session, geometry)
  for (let row = 0; row < geometry.rows; row++) {
    if (!(state.movingRows & (1 << row))) continue
    const { body } = await session.query(Kind.Marquee, Uint8Array.of(row))
    if (body.length > 2) state.rows[row] = { stepMs: body.readUInt16LE(0), codes: [...body.subarray(2)] }
  }
  return state
}

/** Without the marquees' loops: each row is what it shows at this moment. */
export async function readStillState(session: Session, geometry: Geometry, view = 0): Promise<BoardState> {
  const bodies: Buffer[] = []
  for (const argument of viewsOf(geometry, view)) {
    const { body } = await session.query(Kind.State, argument)
    if (body.length < Number(State.Bytes)) throw new LcdError("refused", "The display's state is cut short.")
    bodies.push(body)
  }
  // The count of changes is the first reply's, so a write between the replies makes the next update stale.
  const [body] = bodies
  const controllers = bodies.map((each) => readController(each, geometry))
  const active = Number(bodies.length > 1 && (bodies[1][State.Flags] & StateFlag.HasCursor) !== 0)
  const cells = mapCells(
    geometry,
    (row, column) => controllers[controllerOf(geometry, row)].ddram[cellIndex(geometry, row, column)],
  )
  return {
    controllers,
    active,
    rows: cells.map((codes) => ({ codes })),
    movingRows: body[State.MovingRows],
    control: bodies[active][State.Control] & 7,
    standalone: (body[State.Flags] & StateFlag.Standalone) !== 0,
    holdMs: body.readUInt32LE(State.HoldMs),
    backlight: body.readUInt16LE(State.Backlight),
    contrast: body.readUInt16LE(State.Contrast),
    repair: (body[State.Flags] & StateFlag.Repair) !== 0,
    saved: body[State.Saved],
    more: body.length < Number(MoreState.Bytes) ? undefined : readMore(body),
  }
}

/** The argument of State or Read for each controller. The first release's firmware takes none. */
export function viewsOf(geometry: Geometry, view = 0): (Uint8Array | undefined)[] {
  const views = [view, view | View.SecondController].slice(0, controllerCount(geometry))
  return views.map((flags) => (flags ? Uint8Array.of(flags) : undefined))
}

function readController(body: Buffer, geometry: Geometry): ControllerState {
  const twoLines = (body[State.FunctionSet] & FunctionFlag.TwoLines) !== 0
  const tallFont = (body[State.FunctionSet] & FunctionFlag.TallFont) !== 0
  return {
    ddram: body.subarray(State.Ddram, State.Ddram + DDRAM_BYTES),
    cgram: body.subarray(State.Cgram, State.Cgram + CGRAM_BYTES),
    userSlots: body[State.UserSlots],
    pointer: body[State.Flags] & StateFlag.PointerInCgram ? undefined : body[State.Pointer],
    shiftLeft: body[State.ShiftLeft],
    twoLines,
    skewed: body[State.ShiftLeft] !== 0 || tallFont || twoLines !== usesTwoLines(geometry),
  }
}

function readMore(body: Buffer): BoardState["more"] {
  return {
    changes: body.readUInt16LE(MoreState.Changes),
    firstSession: body.readUInt32LE(MoreState.FirstSession),
    alertMs: body.readUInt32LE(MoreState.AlertMs),
    backlightNow: body.readUInt16LE(MoreState.BacklightNow),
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

/** For each controller, the numbers of its rows. */
export function rowsByController(geometry: Geometry): number[][] {
  const groups = Array.from({ length: controllerCount(geometry) }, (): number[] => [])
  for (let row = 0; row < geometry.rows; row++) groups[controllerOf(geometry, row)].push(row)
  return groups
}

/** What the screen shows of the display memories, given the shift and the line count. */
export function visibleCodes(geometry: Geometry, controllers: readonly ControllerState[]): number[][] {
  return mapCells(geometry, (row, column) => {
    const { ddram, twoLines, shiftLeft } = controllers[controllerOf(geometry, row)]
    const index = cellIndex(geometry, row, column)
    const place = index % LINE_BYTES
    if (twoLines) return ddram[index - place + ((place + shiftLeft) % LINE_BYTES)]
    return index < LINE_BYTES ? ddram[(index + shiftLeft) % DDRAM_BYTES] : BLANK
  })
}

export function bitmapsOf(cgram: Uint8Array): number[][] {
  return SLOTS.map((slot) => [...cgram.subarray(slot * GLYPH_ROWS, (slot + 1) * GLYPH_ROWS)])
}

export const SLOTS = Array.from({ length: GLYPH_SLOTS }, (_, slot) => slot)

/** Codes 8 to 15 show the same glyphs as 0 to 7. */
export function slotOf(code: number): number | undefined {
  return code < 2 * GLYPH_SLOTS ? code % GLYPH_SLOTS : undefined
}
