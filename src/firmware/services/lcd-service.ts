import * as ds from "@devicescript/core"
import { Header, Kind, MESSAGE_COMMAND, PROTOCOL_VERSION, Status } from "../../shared/protocol.js"
import type { Device } from "../device.js"
import { findBadOp } from "../script/check.js"
import { runScript } from "../script/run.js"
import { type Answer, answer, type Identity } from "./queries.js"
import type { Replies } from "./replies.js"

/** A packet that finds more fibers than this waiting for the screen is dropped, as a full receive queue would. */
export const MAX_TURNS = 4

/** Only a spec can make a packet. This one gives report 0x80 with its bytes as they are. */
const RAW_REPORT = ds.Serial.spec.lookup("received")

/** Sessions, sequence numbers and replies of the project's own service. */
export class LcdService {
  private session = 0
  private applied = 0

  constructor(
    private readonly device: Device,
    private readonly replies: Replies,
    private readonly identity: Identity,
  ) {}

  async handle(packet: ds.Packet): Promise<void> {
    const { device, replies } = this
    if (packet.serviceCommand !== MESSAGE_COMMAND) {
      return await replies.send(packet.serviceIndex, packet.notImplemented(), false)
    }
    if (device.turns.length > MAX_TURNS) return
    const request = packet.payload
    await device.turns.take()
    const isUpdate =
      request.length >= Header.Bytes &&
      request.getAt(Header.Kind, "u16") === (Kind.Update | (PROTOCOL_VERSION << 8)) &&
      request.getAt(Header.Session, "i32") === this.session &&
      this.session !== 0
    const result = isUpdate ? await this.update(request) : await this.query(request)
    device.end()

    const body = result && result.body
    const reply = Buffer.alloc(Header.Bytes + (body ? body.length : 0))
    reply.blitAt(0, request, 0, Header.Bytes)
    reply[Header.VersionOrStatus] = result ? result.status : Status.Ok
    if (body) reply.blitAt(Header.Bytes, body, 0, body.length)
    if (!result) reply.setAt(Header.Sequence, "u16", this.applied)
    await replies.send(packet.serviceIndex, RAW_REPORT.encode(reply), !result)
  }

  /** Only the next in sequence is applied. A repeat, or one after a gap, just gets the ack again. */
  private async update(request: Buffer): Promise<Answer> {
    const sequence = request.getAt(Header.Sequence, "u16")
    if (sequence !== ((this.applied + 1) & 0xffff)) return undefined
    const badAt = findBadOp(this.device, request, Header.Bytes)
    if (badAt >= 0) return { status: Status.BadRequest, body: Buffer.from([badAt]) }
    this.applied = sequence
    await runScript(this.device, request, Header.Bytes, true)
    return undefined
  }

  private async query(request: Buffer): Promise<Answer> {
    if (request.length < Header.Bytes) return { status: Status.BadRequest }
    if (request[Header.VersionOrStatus] !== PROTOCOL_VERSION) {
      return { status: Status.BadVersion, body: Buffer.from([PROTOCOL_VERSION]) }
    }
    const session = request.getAt(Header.Session, "i32")
    if (session === 0) return { status: Status.NoSession }
    if (session !== this.session) {
      if (request[Header.Kind] !== Kind.Hello) return { status: Status.NoSession }
      this.session = session
      this.applied = 0
    }
    return await answer(this.device, this.identity, request)
  }
}
