import * as ds from "@devicescript/core"
import { GLYPH_SLOTS } from "../../shared/geometry.js"
import { Instruction } from "../../shared/instructions.js"
import { Op } from "../../shared/protocol.js"
import type { Device } from "../device.js"

/** Runs a checked script, within a turn. One that is not a host's is a standalone screen. */
export async function runScript(
  device: Device,
  script: Buffer,
  at: number,
  fromHost: boolean,
): Promise<void> {
  const { controller, rotation } = device
  const end = script.length
  while (at < end) {
    const op = script[at]
    const from = at + 2
    at = from + script[at + 1]
    if (rotation.showing && fromHost && op < Op.Release) rotation.takeOver()
    if (op === Op.Cells) {
      const index = script[from]
      const count = at - from - 1
      controller.ddram.blitAt(index, script, from + 1, count)
      controller.sendDdram(index, index + count)
    } else if (op === Op.Backlight) {
      // A screen that comes back does not undo what a host has set since.
      if (fromHost || !rotation.hostSetBacklight) device.backlight.set(script.getAt(from, "u16"))
      if (fromHost) rotation.hostSetBacklight = true
    } else if (fromHost || op < Op.Hold) await runOp(device, op, script, from, at)
    // Starts a new count of steps, and lets no packet in.
    await ds.sleep(0)
  }
}

async function runOp(device: Device, op: Op, script: Buffer, from: number, to: number): Promise<void> {
  const { controller, screen, animations } = device
  const first = from < to ? script[from] : 0
  switch (op) {
    case Op.Patch:
      animations[first].stop()
      return screen.patch(first, script[from + 1], script, from + 2, to)
    case Op.Cgram:
      controller.cgram.blitAt(first, script, from + 1, to - from - 1)
      return controller.sendCgram(first, first + to - from - 1)
    case Op.Glyph:
      return await replaceGlyph(device, first, script, from + 1)
    case Op.UserSlots:
      screen.userSlots = first
      return
    case Op.Cursor:
      return controller.moveCursor(first)
    case Op.Control:
      return setControl(device, first)
    case Op.Straighten:
      return await screen.straighten()
    case Op.Marquee:
      return animations[first].startMarquee(script.slice(from + 3, to), script.getAt(from + 1, "u16"))
    case Op.Uptime:
      return animations[first].startUptime(script[from + 1])
    case Op.Instruction:
      return instruct(device, first)
    case Op.Data:
      screen.userSlots |= controller.writeData(script, from, to)
      return
    case Op.Hold:
      return device.rotation.hold(script.getAt(from, "u32"))
    case Op.Release:
      return await device.rotation.resume()
    case Op.Contrast:
      return device.setContrast(script.getAt(from, "u16"))
    case Op.Repair:
      return device.repair.enable(!!first)
  }
}

export function setControl({ controller }: Device, flags: number): void {
  const control = Instruction.DisplayControl | flags
  if (control !== controller.control) controller.instruct(control)
}

export function instruct(device: Device, instruction: number): void {
  if (instruction === Instruction.Clear) device.stopAnimations()
  device.controller.instruct(instruction)
}

/** Gives a slot to another picture. What showed the old one is blanked, or stopped, first. */
export async function replaceGlyph(device: Device, slot: number, rows: Buffer, from: number): Promise<void> {
  const { screen } = device
  if (screen.holdsGlyph(slot, rows, from)) return
  for (const animation of device.animations) {
    const { loop } = animation
    if (loop && (loop.indexOf(slot) >= 0 || loop.indexOf(slot + GLYPH_SLOTS) >= 0)) animation.stop()
  }
  await screen.vacate(slot)
  screen.setGlyph(slot, rows, from)
}
