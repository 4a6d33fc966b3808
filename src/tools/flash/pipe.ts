import {
  JD_SERVICE_INDEX_CRC_ACK,
  JD_SERVICE_INDEX_PIPE,
  PIPE_CLOSE_MASK,
  PIPE_COUNTER_MASK,
  PIPE_PORT_SHIFT,
} from "jacdac-ts"
import { LcdError } from "../../host/errors.js"
import type { Connection } from "../../host/link/connection.js"
import { encodeFrame } from "../../host/link/framing.js"
import { commandPacket, type ServiceAddress } from "../../host/link/packets.js"

// jacdac-ts's OutPipe needs a JDBus, whose timers and device list would run beside the Connection's own.

/** The most that fits a packet, of the 32-byte units that the runtime writes. */
const CHUNK_BYTES = 224
const RESEND_MS = 100
export const SILENCE_MS = 3000

/** Sends until the device acknowledges the frame, so the command must be safe to repeat. */
export async function sendAcknowledged(
  connection: Connection,
  to: ServiceAddress,
  command: number,
  data: Uint8Array,
): Promise<void> {
  const packet = commandPacket(to, command, data)
  packet.requiresAck = true
  const frame = Buffer.from(packet.toBuffer())
  const acknowledged = await connection.exchange({
    send: () => connection.write(encodeFrame(frame)),
    match: ({ deviceIdentifier, serviceIndex, serviceCommand }) =>
      (deviceIdentifier === to.deviceId &&
        serviceIndex === JD_SERVICE_INDEX_CRC_ACK &&
        serviceCommand === frame.readUInt16LE()) ||
      undefined,
    retryMs: RESEND_MS,
    timeoutMs: SILENCE_MS,
  })
  if (!acknowledged) throw silence(connection)
}

/** Fills and closes a pipe that a device has opened. A counter in each packet lets the device drop repeats. */
export async function writePipe(
  connection: Connection,
  deviceId: string,
  port: number,
  bytes: Uint8Array,
  onProgress: (sentBytes: number) => void,
): Promise<void> {
  let counter = 0
  const send = (flags: number, data: Uint8Array): Promise<void> => {
    const command = (port << PIPE_PORT_SHIFT) | flags | (counter++ & PIPE_COUNTER_MASK)
    return sendAcknowledged(connection, { deviceId, serviceIndex: JD_SERVICE_INDEX_PIPE }, command, data)
  }
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    await send(0, bytes.subarray(at, at + CHUNK_BYTES))
    onProgress(Math.min(at + CHUNK_BYTES, bytes.length))
  }
  await send(PIPE_CLOSE_MASK, new Uint8Array())
}

export function silence({ endpoint }: Connection): LcdError {
  return new LcdError("timeout", `The board on ${endpoint.name} has stopped answering.`)
}
