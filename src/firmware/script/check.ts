import { CGRAM_BYTES, DDRAM_BYTES, GLYPH_ROWS, GLYPH_SLOTS } from "../../shared/geometry.js"
import { Instruction } from "../../shared/instructions.js"
import {
  AlertLight,
  FASTEST_STEP_MS,
  MAX_LOOP_CELLS,
  MAX_RUN_BYTES,
  MAX_VALUE_CELLS,
  Op,
  UPTIME_CELLS,
} from "../../shared/protocol.js"
import { isInstruction } from "../screen/controller.js"
import type { Screen } from "../screen/screen.js"

/** The offset of the first operation that cannot be run, or -1. A script is checked whole before any of it runs. */
export function findBadOp(screen: Screen, script: Buffer, at: number): number {
  const end = script.length
  const { controllers } = screen
  let { functionSet } = controllers[0]
  while (at < end) {
    if (at + 2 > end) return at
    const op = script[at]
    const length = script[at + 1]
    if (at + 2 + length > end) return at
    const first = length ? script[at + 2] : 0
    if (op === Op.Cells) {
      if (length < 2 || length > MAX_RUN_BYTES + 1 || first + length - 1 > DDRAM_BYTES) return at
    } else if (op === Op.Instruction) {
      if (length !== 1 || !isInstruction(first, functionSet)) return at
      if (first >> 5 === 1) functionSet = first
    } else if (!isSound(screen, op, length, first, script, at + 3)) return at
    else if (op === Op.Select) functionSet = controllers[first].functionSet
    else if (op === Op.Straighten || op === Op.Release || op === Op.Alert)
      functionSet = controllers[0].plainFunctionSet
    at += 2 + length
  }
  return -1
}

function isSound(
  screen: Screen,
  op: Op,
  length: number,
  first: number,
  script: Buffer,
  rest: number,
): boolean {
  const { columns, rows } = screen.geometry
  switch (op) {
    case Op.Patch:
      return length > 2 && first < rows && script[rest] + length - 2 <= columns
    case Op.Cgram:
      return length > 1 && length <= MAX_RUN_BYTES + 1 && first + length - 1 <= CGRAM_BYTES
    case Op.Glyph:
      return length === 1 + GLYPH_ROWS && first < GLYPH_SLOTS
    case Op.UserSlots:
      return length === 1
    case Op.Cursor:
      return length === 1 && first < DDRAM_BYTES
    case Op.Control:
      return length === 1 && first < Instruction.DisplayControl
    case Op.Straighten:
    case Op.Release:
    case Op.Dismiss:
      return length === 0
    case Op.Marquee:
      if (length - 3 < columns || length - 3 > MAX_LOOP_CELLS) return false
      return first < rows && script.getAt(rest, "u16") >= FASTEST_STEP_MS
    case Op.Uptime:
      return length === 2 && first < rows && script[rest] + UPTIME_CELLS <= columns
    case Op.Data:
      return length > 0 && length <= MAX_RUN_BYTES
    case Op.Hold:
      return length === 4
    case Op.Backlight:
    case Op.Contrast:
      return length === 2
    case Op.Repair:
      return length === 1 && first < 2
    case Op.Select:
      return length === 1 && first < screen.controllers.length
    case Op.Field: {
      if (length !== 4 || first >= rows || script[rest + 2] >= screen.values.names.length) return false
      const width = script[rest + 1]
      return width > 0 && width <= MAX_VALUE_CELLS && script[rest] + width <= MAX_LOOP_CELLS
    }
    case Op.Value:
      return length >= 5 && length - 5 <= MAX_VALUE_CELLS && first < screen.values.names.length
    case Op.Alert:
      return length === 0 || (length === 5 && script[rest + 3] <= AlertLight.Flash)
    default:
      return false
  }
}
