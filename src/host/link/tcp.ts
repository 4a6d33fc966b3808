import { connect } from "node:net"
import { LcdError, refuse } from "../errors.js"
import { systemClock } from "./clock.js"
import { type Endpoint, MAX_UNSENT_BYTES, type Port, type PortListener } from "./port.js"

/** `lcd sim` greets a client with one of these lines. To the framing they are log text. */
export const GREETING = { ready: "nibble-lcd sim ready\n", busy: "nibble-lcd sim busy\n" }
const GREETING_MS = 3000

export function tcpEndpoint(name: string): Endpoint {
  const [, host, port] = /^tcp:\/\/\[?(.+?)\]?:(\d{1,5})\/?$/.exec(name) ?? []
  if (!host || Number(port) > 0xffff) refuse(`${name} is not an address such as tcp://127.0.0.1:4478.`)
  return {
    name,
    clock: systemClock,
    system: "tcp",
    canonicalName: () => `tcp://${host.toLowerCase().replace(/^localhost$/, "127.0.0.1")}:${Number(port)}`,
    open: (listener) => openTcp(name, host, Number(port), listener),
  }
}

function openTcp(name: string, host: string, port: number, listener: PortListener): Promise<Port> {
  return new Promise((resolve, reject) => {
    const socket = connect({ host, port, noDelay: true, timeout: GREETING_MS })
    const closed = new Promise<void>((resolve) => socket.once("close", () => resolve()))
    const fail = (error: LcdError): void => (socket.destroy(), reject(error))
    const absent = (): void =>
      fail(new LcdError("no-display", `No \`lcd sim\` answers at ${name}. Start one.`))
    socket.on("error", absent).on("timeout", absent).on("close", absent)
    socket.once("data", (first: Buffer) => {
      if (first.toString("latin1").startsWith(GREETING.busy)) {
        return fail(new LcdError("port-busy", `${name} is in use by another program. Stop that one.`))
      }
      const lost = (): void => listener.lost()
      socket.setTimeout(0)
      socket.on("data", (bytes: Buffer) => listener.data(bytes)).on("close", lost)
      resolve({
        write: (bytes) => void (socket.writableLength < MAX_UNSENT_BYTES && socket.write(bytes)),
        // Waits for the far end, so that the next client does not find it busy.
        close: () => (socket.off("close", lost).setTimeout(GREETING_MS).end(), closed),
      })
    })
  })
}
