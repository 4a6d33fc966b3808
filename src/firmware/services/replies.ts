import * as ds from "@devicescript/core"

interface ServerSend {
  _serverSend(serviceIndex: number, packet: ds.Packet): Promise<void>
}

interface Reply {
  serviceIndex: number
  packet: ds.Packet
  isAck: boolean
}

const MAX_WAITING = 8

/** The runtime sends 50 packets a second. Replies beyond that wait here, and past a bound are dropped. */
export class Replies {
  private readonly waiting: Reply[] = []
  private sending = false

  /** An ack replaces one that is still waiting, since it covers all that the earlier one did. */
  async send(serviceIndex: number, packet: ds.Packet, isAck: boolean): Promise<void> {
    const { waiting } = this
    if (this.sending) {
      const last = waiting[waiting.length - 1]
      if (isAck && last && last.isAck) last.packet = packet
      else if (waiting.length < MAX_WAITING) waiting.push({ serviceIndex, packet, isAck })
      return
    }
    this.sending = true
    await (ds as unknown as ServerSend)._serverSend(serviceIndex, packet)
    while (waiting.length) {
      const reply = waiting.shift()
      await (ds as unknown as ServerSend)._serverSend(reply.serviceIndex, reply.packet)
    }
    this.sending = false
  }
}
