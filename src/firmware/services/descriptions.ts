import { CGRAM_BYTES, DDRAM_BYTES } from "../../shared/geometry.js"
import {
  Description,
  Feature,
  MoreState,
  PROTOCOL_VERSION,
  type Saved,
  State,
  StateFlag,
} from "../../shared/protocol.js"
import { FIRMWARE_VERSION } from "../../shared/version.js"
import type { Display } from "../display.js"
import type { Screen } from "../screen/screen.js"

// The bodies of the replies to Hello, Names and State. docs/protocol.md describes them.

/** What the firmware was built from. */
export interface Identity {
  module: string
  board: string
  configHash: number
  saved: Saved
  /** Reads the saved screen again. Absent beside a program of the user's. */
  reload?: () => Promise<void>
}

export function describe(display: Display, identity: Identity): Buffer {
  const { options } = display
  const { backlight } = options
  const bus = display.buses[0]
  const body = Buffer.alloc(Description.Names)
  body[Description.Version] = PROTOCOL_VERSION
  body[Description.Columns] = options.columns
  body[Description.Rows] = options.rows
  body[Description.Features] =
    (options.split ? Feature.Split : 0) |
    (bus.eightBit ? Feature.EightBit : 0) |
    (bus.reader ? Feature.Read : 0) |
    (backlight ? Feature.Backlight : 0) |
    (backlight && backlight.dimmable ? Feature.Dimming : 0) |
    (options.contrast ? Feature.Contrast : 0) |
    (identity.reload ? 0 : Feature.Program)
  body.setAt(Description.ConfigHash, "u32", identity.configHash)
  body.setAt(Description.ByteUs, "u16", Math.round(bus.byteUs))
  const capabilities = `guard alerts values keys${names(display).length ? " names" : ""}${bus.survey ? " backpack" : ""}`
  const lines = `${FIRMWARE_VERSION}\n${options.rom || "A00"}\n${identity.module}\n${identity.board}\n${capabilities}\n`
  return body.concat(Buffer.from(lines))
}

export function names({ options, values, keys }: Display): Buffer {
  let lines = ""
  for (const name of values.names) lines += `value ${name} ${options.values[name]}\n`
  if (keys) for (const name of keys.names) lines += `key ${name}\n`
  return Buffer.from(lines)
}

export function state(
  display: Display,
  screen: Screen,
  chip: number,
  saved: Saved,
  firstSession: number,
): Buffer {
  const { rotation, backlight } = display
  const { animations, withCursor } = screen
  const controller = screen.controllers[chip]
  const body = Buffer.alloc(MoreState.Bytes)
  body[State.Flags] =
    (rotation.showing ? StateFlag.Standalone : 0) |
    (controller.inCgram ? StateFlag.PointerInCgram : 0) |
    (display.repair.enabled ? StateFlag.Repair : 0) |
    (controller === withCursor ? StateFlag.HasCursor : 0)
  body[State.FunctionSet] = controller.functionSet
  body[State.EntryMode] = controller.entryMode
  body[State.Control] = controller.control
  body[State.ShiftLeft] = controller.shiftLeft
  body[State.Pointer] = controller.pointer
  body[State.UserSlots] = controller.userSlots
  for (let row = 0; row < animations.length; row++)
    if (animations[row].loop || animations[row].fields) body[State.MovingRows] |= 1 << row
  body.setAt(State.Backlight, "u16", backlight.level)
  body.setAt(State.Contrast, "u16", display.contrast)
  body.setAt(State.HoldMs, "u32", rotation.heldMs())
  body[State.Saved] = saved
  body.blitAt(State.Ddram, controller.ddram, 0, DDRAM_BYTES)
  body.blitAt(State.Cgram, controller.cgram, 0, CGRAM_BYTES)
  body.setAt(MoreState.Changes, "u16", display.screen.changes & 0xffff)
  body.setAt(MoreState.FirstSession, "i32", firstSession)
  body.setAt(MoreState.AlertMs, "u32", display.alert.leftMs())
  body.setAt(MoreState.BacklightNow, "u16", backlight.levelNow)
  return body
}
