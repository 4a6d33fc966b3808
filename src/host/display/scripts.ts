import { Mirror } from "./mirror.js"
import type { EncodedOp } from "./operations.js"
import type { Picture } from "./picture.js"

/** Operations that draw the whole picture, regardless of what the board held before. */
export function wholeScreen(picture: Picture): EncodedOp[] {
  return new Mirror(picture.shape).redraw(picture)
}
