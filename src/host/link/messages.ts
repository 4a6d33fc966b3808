import type { Packet } from "jacdac-ts"
import { Header, type Kind, MESSAGE_COMMAND, PROTOCOL_VERSION, type Status } from "../../shared/protocol.js"
import type { ServiceAddress } from "./packets.js"

export interface Reply {
  kind: Kind
  status: Status
  sequence: number
  session: number
  body: Buffer
}

export function encodeRequest(kind: Kind, sequence: number, session: number, body: Uint8Array): Buffer {
  const header = Buffer.alloc(Header.Bytes)
  header[Header.Kind] = kind
  header[Header.VersionOrStatus] = PROTOCOL_VERSION
  header.writeUInt16LE(sequence & 0xffff, Header.Sequence)
  header.writeUInt32LE(session, Header.Session)
  return Buffer.concat([header, body])
}

export function isFrom(packet: Packet, from: ServiceAddress, command: number): boolean {
  return (
    packet.serviceCommand === command &&
    packet.serviceIndex === from.serviceIndex &&
    packet.deviceIdentifier === from.deviceId
  )
}

export function readReply(packet: Packet, from: ServiceAddress): Reply | undefined {
  const data = Buffer.from(packet.data)
  if (!isFrom(packet, from, MESSAGE_COMMAND) || data.length < Number(Header.Bytes)) return undefined
  return {
    kind: data[Header.Kind],
    status: data[Header.VersionOrStatus],
    sequence: data.readUInt16LE(Header.Sequence),
    session: data.readUInt32LE(Header.Session),
    body: data.subarray(Header.Bytes),
  }
}
