import * as ds from "@devicescript/core"
import { Op } from "../../shared/protocol.js"
import type { Display } from "../display.js"
import { draw } from "./draw.js"

/** Runs the operations of a host's update, which have been checked. The caller holds the lock. */
export async function runUpdate(display: Display, script: Buffer, at: number): Promise<void> {
  const { screen, rotation } = display
  const end = script.length
  while (at < end) {
    const op: Op = script[at]
    const from = at + 2
    at = from + script[at + 1]
    if (rotation.showing && op < Op.Release) rotation.claim()
    if (op < Op.Hold) await draw(screen, op, script, from, at)
    else if (op === Op.Hold) rotation.hold(script.getAt(from, "u32"))
    else if (op === Op.Release) await rotation.resume()
    else if (op === Op.Backlight) {
      rotation.hostSetBacklight = true
      display.backlight.set(script.getAt(from, "u16"))
    } else if (op === Op.Contrast) display.setContrast(script.getAt(from, "u16"))
    else display.repair.enable(!!script[from])
    // sleep(0) resets the VM's 128K-step limit. Unlike a real sleep, it does not handle incoming packets.
    if (at < end) await ds.sleep(0)
  }
}
