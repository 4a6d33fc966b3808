import * as ds from "@devicescript/core"
import { Header, Kind, MESSAGE_COMMAND, PROTOCOL_VERSION, Status } from "../../shared/protocol.js"
import { type Display, MAX_CLAIMS } from "../display.js"
import { quicken } from "../runtime/quicken.js"
import { findBadOp } from "../script/check.js"
import { runUpdate } from "../script/run.js"
import { type Answer, answer, type Identity } from "./queries.js"
import type { Replies } from "./replies.js"

/** Only a spec can make a packet. This one gives report 0x80 with its bytes as they are. */
const RAW_REPORT = ds.Serial.spec.lookup("received")

/** Sessions, sequence numbers and replies of the project's own service. */
export class LcdService {
  private session = 0
  private applied = 0

  constructor(
    private readonly display: Display,
    private readonly replies: Replies,
    private readonly identity: Identity,
  ) {
    quicken(this, ["update"])
  }

  async handle(packet: ds.Packet): Promise<void> {
    const { display, replies } = this
    if (packet.serviceCommand !== MESSAGE_COMMAND) {
      return await replies.send(packet.serviceIndex, packet.notImplemented(), false)
    }
    if (display.mutex.claims > MAX_CLAIMS) return
    const request = packet.payload
    await display.lock()
    const isUpdate =
      request.length >= Header.Bytes &&
      request.getAt(Header.Kind, "u16") === (Kind.Update | (PROTOCOL_VERSION << 8)) &&
      request.getAt(Header.Session, "i32") === this.session &&
      this.session !== 0
    const result = isUpdate ? await this.update(request) : await this.query(request)
    display.unlock()

    const body = result && result.body
    const reply = Buffer.alloc(Header.Bytes + (body ? body.length : 0))
    reply.blitAt(0, request, 0, Header.Bytes)
    reply[Header.VersionOrStatus] = result ? result.status : Status.Ok
    if (body) reply.blitAt(Header.Bytes, body, 0, body.length)
    if (!result) reply.setAt(Header.Sequence, "u16", this.applied)
    await replies.send(packet.serviceIndex, RAW_REPORT.encode(reply), !result)
  }

  /** Only the next in sequence is applied. A repeat, or one after a gap, just gets the ack again. */
  async update(request: Buffer): Promise<Answer> {
    const sequence = request.getAt(Header.Sequence, "u16")
    if (sequence !== ((this.applied + 1) & 0xffff)) return undefined
    const badAt = findBadOp(this.display.screen, request, Header.Bytes)
    if (badAt >= 0) return { status: Status.BadRequest, body: Buffer.from([badAt]) }
    this.applied = sequence
    await runUpdate(this.display, request, Header.Bytes)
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
    return await answer(this.display, this.identity, request)
  }
}
