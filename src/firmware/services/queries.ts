import { Header, Kind, NAMES_PAGE_BYTES, ProbeFlag, Status, View } from "../../shared/protocol.js"
import type { Display } from "../display.js"
import { readChip } from "../screen/read-chip.js"
import { describe, type Identity, names, state } from "./descriptions.js"

export interface Answer {
  status: Status
  body?: Buffer
}

/** If a host dies in the middle of its probes, the screen is back this much later. */
const PROBE_LEASE_MS = 2000

/** Answers a request that is no update. The caller holds the lock. */
export async function answer(
  display: Display,
  identity: Identity,
  firstSession: number,
  request: Buffer,
): Promise<Answer> {
  const { buses, alert } = display
  const length = request.length - Header.Bytes
  const kind: Kind = request[Header.Kind]
  const first = length ? request[Header.Bytes] : 0
  const screen = first & View.Alert ? alert.visible : display.screen
  const chip = first & View.SecondController ? 1 : 0
  const row = first & ~View.Alert
  const isView =
    length === 0 || (length === 1 && first && !(row & ~View.SecondController) && chip < buses.length)
  let body: Buffer
  if (kind === Kind.Hello && length === 0) body = describe(display, identity)
  else if (kind === Kind.State && isView) body = state(display, screen, chip, identity.saved, firstSession)
  else if (kind === Kind.Marquee && length === 1 && row < screen.rows.length) {
    const { loop, stepMs } = screen.animations[row]
    body = loop && Buffer.from([stepMs & 0xff, stepMs >> 8]).concat(loop)
  } else if (kind === Kind.Read && isView) {
    if (!buses[0].reader) return { status: Status.Unsupported }
    body = await readChip(alert.visible.controllers[chip])
    if (!body) return { status: Status.StuckBusy }
  } else if (kind === Kind.Probe && !(length & 1)) {
    if (!buses[0].reader) return { status: Status.Unsupported }
    body = await probe(display, request.slice(Header.Bytes))
  } else if (kind === Kind.Reload && length === 0) {
    if (!identity.reload) return { status: Status.Unsupported }
    await identity.reload()
    body = Buffer.from([identity.saved])
  } else if (kind === Kind.Names && length === 2) {
    const offset = request.getAt(Header.Bytes, "u16")
    const all = names(display)
    // The runtime's slice() fills up with zeros past the end.
    body = all.slice(Math.min(offset, all.length), Math.min(offset + NAMES_PAGE_BYTES, all.length))
  } else if (kind === Kind.Survey && length === 0) {
    if (!buses[0].survey) return { status: Status.Unsupported }
    body = buses[0].survey()
  } else return { status: Status.BadRequest }
  return { status: Status.Ok, body }
}

async function probe({ buses, repair }: Display, steps: Buffer): Promise<Buffer> {
  let samples = Buffer.alloc(0)
  if (steps.length === 0) await repair.runWholeCycle()
  else repair.restart(PROBE_LEASE_MS)
  for (let at = 0; at < steps.length; at += 2) {
    const { reader } = buses[steps[at] & ProbeFlag.SecondController ? buses.length - 1 : 0]
    samples = samples.concat(await reader.probe(steps[at], steps[at + 1]))
  }
  return samples
}
