import { SRV_CHARACTER_SCREEN } from "jacdac-ts"
import { Connection } from "../../src/host/link/connection.js"
import { isFrom } from "../../src/host/link/messages.js"
import { readAnnouncement } from "../../src/host/link/packets.js"
import type { SimulatedBoard } from "../../src/sim/index.js"

/** Bare packets to the firmware, beside the library's own connection. */
export async function foreignClient(board: SimulatedBoard) {
  const connection = await Connection.open(board.shared())
  const runtime = await connection.findRuntime()
  const own = await connection.findLcdService(runtime.deviceId)
  const { serviceClasses } = (await connection.exchange({
    send: () => connection.send({ ...own, serviceIndex: 0 }, 0),
    match: (packet) => (packet.deviceIdentifier === own.deviceId ? readAnnouncement(packet) : undefined),
    retryMs: 250,
    timeoutMs: 2000,
  }))!
  const standard = { ...own, serviceIndex: serviceClasses.indexOf(SRV_CHARACTER_SCREEN) }
  const ask = (to: typeof own, command: number, data?: Uint8Array, reply = command) =>
    connection.exchange({
      send: () => connection.send(to, command, data),
      match: (packet) => (isFrom(packet, to, reply) ? Buffer.from(packet.data) : undefined),
      retryMs: 5000,
      timeoutMs: 2000,
    })
  return {
    connection,
    runtime,
    serviceClasses,
    standard,
    own,
    ask,
    set: (register: number, value: Uint8Array | string) =>
      connection.send(standard, 0x2000 | register, Buffer.from(value)),
    get: (register: number) => ask(standard, 0x1000 | register),
    request: (bytes: ArrayLike<number>) => ask(own, 0x80, Uint8Array.from(bytes)),
  }
}

export const MESSAGE_REGISTER = 0x02
