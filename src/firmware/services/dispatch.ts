import * as ds from "@devicescript/core"
import { startServer } from "@devicescript/server"

export type PacketHandler = (packet: ds.Packet) => Promise<void>

interface ServerHook {
  _onServerPacket: PacketHandler
}

/** Each command to the control service keeps a fiber until its reply is sent, and a flood would fill the heap. */
const MAX_CONTROL_FIBERS = 3

const handlers: PacketHandler[] = []
let stockHandler: PacketHandler
let controlFibers = 0

/**
 * Announces a service and hands its packets over undecoded. The stock `Server` takes a millisecond longer, decodes
 * strings that it has not checked, and keeps a fiber for every reply. Returns the name of a role that binds to it.
 */
export function serve(spec: { name: string; classIdentifier: number }, handler: PacketHandler): string {
  const server = { spec } as ds.ServerInterface
  const roleName = startServer(server)
  handlers[server.serviceIndex] = handler
  if (!stockHandler) {
    stockHandler = (ds as unknown as ServerHook)._onServerPacket
    ;(ds as unknown as ServerHook)._onServerPacket = dispatch
  }
  return roleName
}

async function dispatch(packet: ds.Packet): Promise<void> {
  if (packet.isReport) return
  const index = packet.serviceIndex
  const handler = handlers[index]
  if (handler) await handler(packet)
  else if (index > 0) await stockHandler(packet)
  else if (controlFibers < MAX_CONTROL_FIBERS) {
    controlFibers++
    try {
      await stockHandler(packet)
    } catch {
      // It throws on some malformed commands, and an uncaught exception would restart the program.
    }
    controlFibers--
  }
}
