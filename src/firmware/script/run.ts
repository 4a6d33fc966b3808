import * as ds from "@devicescript/core"
import { Op } from "../../shared/protocol.js"
import type { Display } from "../display.js"
import { draw } from "./draw.js"

/** Runs the operations of a host's update, which have been checked. The caller holds the lock. */
export async function runUpdate(display: Display, script: Buffer, at: number): Promise<void> {
  const { rotation } = display
  const end = script.length
  /** What the operations draw on. Undefined for the rest of an alert that has ended meanwhile. */
  let { screen } = display
  screen.selected = screen.controllers[0]
  while (at < end) {
    const op: Op = script[at]
    const from = at + 2
    at = from + script[at + 1]
    if (rotation.showing && (op < Op.Release || op === Op.Field) && screen === display.screen)
      rotation.claim()
    if (op < Op.Hold || op === Op.Select || op === Op.Field) {
      if (screen) await draw(screen, op, script, from, at)
    } else if (op !== Op.Alert) await runSetting(display, op, script, from, at)
    else if (at > from) screen = await display.alert.start(script.getAt(from, "u32"), script[from + 4])
    else {
      screen = display.alert.leftMs() > 0 ? display.alert.visible : undefined
      if (screen) screen.selected = screen.controllers[0]
    }
    // sleep(0) resets the VM's 128K-step limit. Unlike a real sleep, it does not handle incoming packets.
    if (at < end) await ds.sleep(0)
  }
}

async function runSetting(display: Display, op: Op, script: Buffer, from: number, to: number): Promise<void> {
  switch (op) {
    case Op.Hold:
      return display.rotation.hold(script.getAt(from, "u32"))
    case Op.Release:
      await display.rotation.resume()
      return await display.alert.run()
    case Op.Dismiss:
      return await display.alert.run()
    case Op.Backlight:
      return display.backlight.set(script.getAt(from, "u16"))
    case Op.Contrast:
      return display.setContrast(script.getAt(from, "u16"))
    case Op.Repair:
      return display.repair.enable(!!script[from])
    case Op.Value:
      return await display.values.set(script[from], script.slice(from + 5, to), script.getAt(from + 1, "u32"))
  }
}
