import { Op } from "../../shared/protocol.js"
import type { DisplayInfo } from "./description.js"
import { type EncodedOp, littleEndian, operation } from "./operations.js"

/** What sets it at this moment. It is sent whenever a call names it, since others may have changed it. */
export type Setting = (nowMs: number, info: DisplayInfo) => EncodedOp[]

export function backlightSetting(level: number): Setting {
  return () => [backlightOperation(level)]
}

export function backlightOperation(level: number): EncodedOp {
  return operation(Op.Backlight, ...littleEndian(level, 2))
}

export function contrastSetting(duty: number): Setting {
  return () => [operation(Op.Contrast, ...littleEndian(duty, 2))]
}

export function repairSetting(enabled: boolean): Setting {
  return () => [operation(Op.Repair, Number(enabled))]
}
