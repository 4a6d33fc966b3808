import { Op, UPTIME_CELLS } from "../../shared/protocol.js"
import { flush } from "../screen/changes.js"
import type { Screen } from "../screen/screen.js"
import { UPTIME } from "../screen/values.js"

/** Runs an operation that draws, and passes over any other. Its arguments are script[from] up to script[to - 1]. */
export async function draw(screen: Screen, op: Op, script: Buffer, from: number, to: number): Promise<void> {
  const controller = screen.selected
  const first = script[from]
  switch (op) {
    case Op.Cells: {
      const { ddram } = controller
      ddram.blitAt(first, script, from + 1, to - from - 1)
      if (!controller.shown) controller.sendDdram(ddram, first, first + to - from - 1)
      return
    }
    case Op.Patch:
      screen.animations[first].stop()
      return screen.rows[first].patch(script[from + 1], script, from + 2, to)
    case Op.Cgram:
      controller.cgram.blitAt(first, script, from + 1, to - from - 1)
      return controller.sendCgram(first, first + to - from - 1)
    case Op.Glyph:
      return screen.replaceGlyph(controller, first, script, from + 1)
    case Op.UserSlots:
      controller.userSlots = first
      return
    case Op.Cursor:
      return screen.moveCursor(controller, first)
    case Op.Control:
      return screen.setControl(first)
    case Op.Straighten:
      return await screen.straighten()
    case Op.Marquee:
      return screen.animations[first].startMarquee(script.slice(from + 3, to), script.getAt(from + 1, "u16"))
    case Op.Uptime:
      return screen.animations[first].addField(script[from + 1], UPTIME_CELLS, UPTIME)
    case Op.Field:
      return screen.animations[first].addField(script[from + 1], script[from + 2], script[from + 3])
    case Op.Select:
      screen.selected = screen.controllers[first]
      return
    case Op.Instruction:
      return await screen.instruct(controller, first)
    case Op.Data:
      await flush(controller)
      return controller.writeData(script, from, to)
  }
}
