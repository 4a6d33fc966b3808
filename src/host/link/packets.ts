import {
  JD_DEVICE_IDENTIFIER_BROADCAST_HIGH_MARK,
  JD_FRAME_FLAG_COMMAND,
  JD_FRAME_FLAG_IDENTIFIER_IS_SERVICE_CLASS,
  JD_SERVICE_INDEX_BROADCAST,
  JD_SERVICE_INDEX_CTRL,
  jdpack,
  Packet,
  SRV_USB_BRIDGE,
  UsbBridgeCmd,
} from "jacdac-ts"
import { encodeFrame } from "./framing.js"

export interface ServiceAddress {
  deviceId: string
  serviceIndex: number
}

export function commandPacket(to: ServiceAddress, command: number, data?: Uint8Array): Packet {
  const packet = Packet.from(command, data ?? new Uint8Array())
  packet.deviceIdentifier = to.deviceId
  packet.serviceIndex = to.serviceIndex
  packet.isCommand = true
  return packet
}

export function commandFrame(to: ServiceAddress, command: number, data?: Uint8Array): Uint8Array {
  return encodeFrame(commandPacket(to, command, data).toBuffer())
}

/** jacdac-ts builds these only while sending them on a bus of its own. */
export function broadcastFrame(serviceClass: number, command: number): Uint8Array {
  const header = new Uint8Array(16)
  header[3] = JD_FRAME_FLAG_COMMAND | JD_FRAME_FLAG_IDENTIFIER_IS_SERVICE_CLASS
  header.set(jdpack("u32 u32", [serviceClass, JD_DEVICE_IDENTIFIER_BROADCAST_HIGH_MARK]), 4)
  const packet = Packet.fromBinary(header)
  packet.serviceIndex = JD_SERVICE_INDEX_BROADCAST
  packet.serviceCommand = command
  return encodeFrame(packet.toBuffer())
}

/** A board forwards nothing until it receives this frame, and needs it again after each reset. */
export function enableFrame(): Uint8Array {
  return broadcastFrame(SRV_USB_BRIDGE, UsbBridgeCmd.EnablePackets)
}

export interface Announcement {
  deviceId: string
  /** Counts up from 1 after a start, and stays at 15. */
  restartCounter: number
  /** By service index. */
  serviceClasses: number[]
}

export function readAnnouncement(packet: Packet): Announcement | undefined {
  const { data } = packet
  if (!packet.isReport || packet.serviceIndex !== JD_SERVICE_INDEX_CTRL) return undefined
  if (packet.serviceCommand !== 0 || data.length < 4) return undefined
  const view = new DataView(data.buffer, data.byteOffset, data.length)
  const serviceClasses = Array.from({ length: data.length >> 2 }, (_, index) =>
    index === 0 ? 0 : view.getUint32(index * 4, true),
  )
  return { deviceId: packet.deviceIdentifier, restartCounter: data[0] & 0x0f, serviceClasses }
}

/** A DeviceScript program's servers appear as a second device, with an id derived from the board's. */
export function companionId(deviceId: string): string {
  const id = Buffer.from(deviceId, "hex")
  id.writeBigUInt64LE(id.readBigUInt64LE() ^ 0xdb2249a7751b53f8n)
  return id.toString("hex")
}
