import { Op } from "../../shared/protocol.js"
import { Mirror } from "./mirror.js"
import { littleEndian, operation, type EncodedOp } from "./operations.js"
import type { Picture } from "./picture.js"

/** Operations that draw the whole picture, regardless of what the board held before. */
export function wholeScreen(picture: Picture): EncodedOp[] {
  picture.straighten = true
  return new Mirror(picture.shape).screen(picture)
}

export function savedScript(picture: Picture): Uint8Array {
  const backlight =
    picture.backlight === undefined ? [] : operation(Op.Backlight, ...littleEndian(picture.backlight, 2))
  return Uint8Array.from([...wholeScreen(picture).flat(), ...backlight])
}
