import { Op } from "../../shared/protocol.js"
import type { Screen } from "../screen/screen.js"

/** Runs one operation that changes the screen. Its arguments are script[from] up to script[to - 1]. */
export async function draw(screen: Screen, op: Op, script: Buffer, from: number, to: number): Promise<void> {
  const { controller } = screen
  const first = script[from]
  switch (op) {
    case Op.Cells:
      controller.ddram.blitAt(first, script, from + 1, to - from - 1)
      return controller.sendDdram(first, first + to - from - 1)
    case Op.Patch:
      screen.animations[first].stop()
      return screen.rows[first].patch(script[from + 1], script, from + 2, to)
    case Op.Cgram:
      controller.cgram.blitAt(first, script, from + 1, to - from - 1)
      return controller.sendCgram(first, first + to - from - 1)
    case Op.Glyph:
      return await screen.replaceGlyph(first, script, from + 1)
    case Op.UserSlots:
      controller.userSlots = first
      return
    case Op.Cursor:
      return controller.moveCursor(first)
    case Op.Control:
      return screen.setControl(first)
    case Op.Straighten:
      return await screen.straighten()
    case Op.Marquee:
      return screen.animations[first].startMarquee(script.slice(from + 3, to), script.getAt(from + 1, "u16"))
    case Op.Uptime:
      return screen.animations[first].startUptime(script[from + 1])
    case Op.Instruction:
      return screen.instruct(first)
    case Op.Data:
      return controller.writeData(script, from, to)
  }
}
