import * as ds from "@devicescript/core"
import { Header, type Status } from "../../shared/protocol.js"
import { quicken } from "../runtime/quicken.js"

interface ServerSend {
  _serverSend(serviceIndex: number, packet: ds.Packet): Promise<void>
}

interface Reply {
  serviceIndex: number
  packet: ds.Packet
  isAck: boolean
}

const MAX_WAITING = 8
/** A little slower than the runtime's budget, which so always has a packet to spare. */
const SPARING_GAP_MS = 22

/** The runtime sends 50 packets a second. Replies beyond that wait here, and past a bound are dropped. */
export class Replies {
  /** Set while `sendNow` may be called. */
  isSparing = false
  private readonly waiting: Reply[] = []
  private sending = false
  private quietUntilMs = 0

  constructor() {
    quicken(this, ["send"])
  }

  /** An ack replaces one that is still waiting, since it covers all that the earlier one did. */
  async send(serviceIndex: number, packet: ds.Packet, isAck: boolean): Promise<void> {
    const { waiting } = this
    if (!this.sending && !this.isSparing) {
      this.sending = true
      await (ds as unknown as ServerSend)._serverSend(serviceIndex, packet)
    } else {
      const last = waiting[waiting.length - 1]
      if (isAck && last && last.isAck) last.packet = packet
      else if (waiting.length < MAX_WAITING) waiting.push({ serviceIndex, packet, isAck })
      if (this.sending) return
      this.sending = true
    }
    while (waiting.length) {
      while (this.quietUntilMs > ds.millis()) await ds.sleep(this.quietUntilMs - ds.millis())
      const reply = waiting.shift()
      await this.sendNow(reply.serviceIndex, reply.packet)
    }
    this.sending = false
  }

  /** Ahead of all that wait. */
  async sendNow(serviceIndex: number, packet: ds.Packet): Promise<void> {
    if (this.isSparing) this.quietUntilMs = Math.max(this.quietUntilMs, ds.millis()) + SPARING_GAP_MS
    await (ds as unknown as ServerSend)._serverSend(serviceIndex, packet)
  }
}

/** Only a spec can make a packet. This one gives report 0x80 with its bytes as they are. */
const RAW_REPORT = ds.Serial.spec.lookup("received")

/** A reply of the project's own service. `request` gives it its kind, tag and session. */
export function replyTo(request: Buffer, status: Status, body?: Buffer): ds.Packet {
  const reply = Buffer.alloc(Header.Bytes + (body ? body.length : 0))
  reply.blitAt(0, request, 0, Header.Bytes)
  reply[Header.VersionOrStatus] = status
  if (body) reply.blitAt(Header.Bytes, body, 0, body.length)
  return RAW_REPORT.encode(reply)
}
