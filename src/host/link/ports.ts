import { realpath } from "node:fs/promises"
import { refuse } from "../errors.js"
import { quote } from "../text/arguments.js"
import type { Endpoint } from "./port.js"
import { serialEndpoint } from "./serial.js"
import { tcpEndpoint } from "./tcp.js"
import { kindOf, type PortInfo, type PortKind, productOf } from "./usb-identity.js"

export interface Candidate {
  endpoint: Endpoint
  kind: PortKind
  /** The same for a device that comes back on another path. */
  usbIdentity: string
}

export type FindPorts = () => Promise<Candidate[]>

export function classify(port: PortInfo): Candidate {
  return {
    endpoint: serialEndpoint(port.path),
    kind: kindOf(port),
    usbIdentity: `${productOf(port)}:${port.serialNumber ?? ""}`,
  }
}

/** Opens nothing. */
export async function systemPorts(): Promise<Candidate[]> {
  const { SerialPort } = await import("serialport")
  // On Linux the list comes from udevadm, which a container may lack.
  const ports = await SerialPort.list().catch(() => [])
  return ports.filter((port) => port.vendorId).map(classify)
}

export function endpointOf(port: string | Endpoint): Endpoint {
  if (typeof port === "object" && typeof port?.open === "function") return port
  if (typeof port !== "string" || /^([\d.]+:|localhost:)?\d*$/.test(port)) {
    refuse(`A port is a name such as /dev/ttyACM0, COM3 or tcp://127.0.0.1:4478, not ${quote(port)}.`)
  }
  return port.startsWith("tcp:") ? tcpEndpoint(port) : serialEndpoint(port)
}

/** The entry for a port, which may have been named through a link. */
export async function listed({ name }: Endpoint, ports: Candidate[]): Promise<Candidate | undefined> {
  const path = await realpath(name).catch(() => name)
  return ports.find(({ endpoint }) => endpoint.name === name || endpoint.name === path)
}
