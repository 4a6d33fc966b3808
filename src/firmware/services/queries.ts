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
import { probe } from "../bus/reading.js"
import type { Device } from "../device.js"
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

export async function answer(device: Device, identity: Identity, request: Buffer): Promise<Answer> {
  const length = request.length - Header.Bytes
  const kind: Kind = request[Header.Kind]
  const canRead = !!device.options.pins.rw
  let body: Buffer
  if (kind === Kind.Hello && length === 0) body = describe(device, identity)
  else if (kind === Kind.State && length === 0) body = state(device, identity)
  else if (kind === Kind.Marquee && length === 1 && request[Header.Bytes] < device.options.rows) {
    body = marquee(device, request[Header.Bytes])
  } else if (kind === Kind.Read && length === 0) {
    if (!canRead) return { status: Status.Unsupported }
    body = await readChip(device.controller)
    if (!body) return { status: Status.StuckBusy }
  } else if (kind === Kind.Probe && !(length & 1)) {
    if (!canRead) return { status: Status.Unsupported }
    if (length === 0) await device.repair.runWholeCycle()
    else {
      device.repair.restart(PROBE_LEASE_MS)
      body = await probe(device.controller.bus, request, Header.Bytes)
    }
  } else if (kind === Kind.Reload && length === 0) {
    if (!identity.reload) return { status: Status.Unsupported }
    await identity.reload()
    body = Buffer.from([identity.saved])
  } else return { status: Status.BadRequest }
  return { status: Status.Ok, body }
}

function describe({ options, controller }: Device, identity: Identity): Buffer {
  const { backlight } = options
  const body = Buffer.alloc(Description.Names)
  body[Description.Version] = PROTOCOL_VERSION
  body[Description.Columns] = options.columns
  body[Description.Rows] = options.rows
  body[Description.Features] =
    (options.split ? Feature.Split : 0) |
    (controller.bus.eightBit ? Feature.EightBit : 0) |
    (options.pins.rw ? Feature.Read : 0) |
    (backlight ? Feature.Backlight : 0) |
    (backlight && backlight.dimmable ? Feature.Dimming : 0) |
    (options.contrast ? Feature.Contrast : 0) |
    (identity.reload ? 0 : Feature.Program)
  body.setAt(Description.ConfigHash, "u32", identity.configHash)
  body.setAt(Description.ByteUs, "u16", Math.round(controller.bus.pace.byteUs))
  const names = `${FIRMWARE_VERSION}\n${options.rom || "A00"}\n${identity.module}\n${identity.board}\n`
  return body.concat(Buffer.from(names))
}

function state(device: Device, identity: Identity): Buffer {
  const { controller, rotation, animations } = device
  const body = Buffer.alloc(State.Bytes)
  body[State.Flags] =
    (rotation.showing ? StateFlag.Standalone : 0) |
    (controller.inCgram ? StateFlag.PointerInCgram : 0) |
    (device.repair.enabled ? StateFlag.Repair : 0)
  body[State.FunctionSet] = controller.functionSet
  body[State.EntryMode] = controller.entryMode
  body[State.Control] = controller.control
  body[State.ShiftLeft] = controller.shiftLeft
  body[State.Pointer] = controller.pointer
  body[State.UserSlots] = device.screen.userSlots
  for (let row = 0; row < animations.length; row++)
    if (animations[row].dueMs !== NEVER) body[State.MovingRows] |= 1 << row
  body.setAt(State.Backlight, "u16", device.backlight.value)
  body.setAt(State.Contrast, "u16", device.contrast.value)
  body.setAt(State.HoldMs, "u32", rotation.heldMs())
  body[State.Saved] = identity.saved
  body.blitAt(State.Ddram, controller.ddram, 0, DDRAM_BYTES)
  body.blitAt(State.Cgram, controller.cgram, 0, CGRAM_BYTES)
  return body
}

function marquee({ animations }: Device, row: number): Buffer {
  const { loop, stepMs } = animations[row]
  return loop ? Buffer.from([stepMs & 0xff, stepMs >> 8]).concat(loop) : undefined
}
