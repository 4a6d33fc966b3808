import { CGRAM_BYTES, DDRAM_BYTES } from "../../shared/geometry.js"
import {
  Description,
  Feature,
  Header,
  Kind,
  PROTOCOL_VERSION,
  type Saved,
  State,
  StateFlag,
  Status,
} from "../../shared/protocol.js"
import { FIRMWARE_VERSION } from "../../shared/version.js"
import type { Display } from "../display.js"
import { NEVER } from "../runtime/scheduler.js"
import { readChip } from "../screen/read-chip.js"

export interface Answer {
  status: Status
  body?: Buffer
}

/** What the firmware was built from. */
export interface Identity {
  module: string
  board: string
  configHash: number
  saved: Saved
  /** Reads the saved screen again. Absent beside a program of the user's. */
  reload?: () => Promise<void>
}

/** If a host dies in the middle of its probes, the screen is back this much later. */
const PROBE_LEASE_MS = 2000

export async function answer(display: Display, identity: Identity, request: Buffer): Promise<Answer> {
  const length = request.length - Header.Bytes
  const kind: Kind = request[Header.Kind]
  const { controller } = display.screen
  const { reader } = controller.bus
  let body: Buffer
  if (kind === Kind.Hello && length === 0) body = describe(display, identity)
  else if (kind === Kind.State && length === 0) body = state(display, identity)
  else if (kind === Kind.Marquee && length === 1 && request[Header.Bytes] < display.screen.geometry.rows) {
    body = marquee(display, request[Header.Bytes])
  } else if (kind === Kind.Read && length === 0) {
    if (!reader) return { status: Status.Unsupported }
    body = await readChip(controller)
    if (!body) return { status: Status.StuckBusy }
  } else if (kind === Kind.Probe && !(length & 1)) {
    if (!reader) return { status: Status.Unsupported }
    if (length === 0) await display.repair.runWholeCycle()
    else {
      display.repair.restart(PROBE_LEASE_MS)
      body = await reader.probe(request.slice(Header.Bytes))
    }
  } else if (kind === Kind.Reload && length === 0) {
    if (!identity.reload) return { status: Status.Unsupported }
    await identity.reload()
    body = Buffer.from([identity.saved])
  } else return { status: Status.BadRequest }
  return { status: Status.Ok, body }
}

function describe({ options, screen }: Display, identity: Identity): Buffer {
  const { backlight } = options
  const { bus } = screen.controller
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
  const names = `${FIRMWARE_VERSION}\n${options.rom || "A00"}\n${identity.module}\n${identity.board}\n`
  return body.concat(Buffer.from(names))
}

function state(display: Display, identity: Identity): Buffer {
  const { rotation } = display
  const { controller, animations } = display.screen
  const body = Buffer.alloc(State.Bytes)
  body[State.Flags] =
    (rotation.showing ? StateFlag.Standalone : 0) |
    (controller.inCgram ? StateFlag.PointerInCgram : 0) |
    (display.repair.enabled ? StateFlag.Repair : 0)
  body[State.FunctionSet] = controller.functionSet
  body[State.EntryMode] = controller.entryMode
  body[State.Control] = controller.control
  body[State.ShiftLeft] = controller.shiftLeft
  body[State.Pointer] = controller.pointer
  body[State.UserSlots] = controller.userSlots
  for (let row = 0; row < animations.length; row++)
    if (animations[row].dueMs !== NEVER) body[State.MovingRows] |= 1 << row
  body.setAt(State.Backlight, "u16", display.backlight.value)
  body.setAt(State.Contrast, "u16", display.contrast.value)
  body.setAt(State.HoldMs, "u32", rotation.heldMs())
  body[State.Saved] = identity.saved
  body.blitAt(State.Ddram, controller.ddram, 0, DDRAM_BYTES)
  body.blitAt(State.Cgram, controller.cgram, 0, CGRAM_BYTES)
  return body
}

function marquee({ screen }: Display, row: number): Buffer {
  const { loop, stepMs } = screen.animations[row]
  return loop ? Buffer.from([stepMs & 0xff, stepMs >> 8]).concat(loop) : undefined
}
