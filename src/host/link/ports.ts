import { refuse } from "../errors.js"
import { quote } from "../text/arguments.js"
import { canonicalName, type Endpoint } from "./port.js"
import { type Computer, serialEndpoint, thisComputer } from "./serial.js"
import { tcpEndpoint } from "./tcp.js"
import { kindOf, type PortInfo, type PortKind, productOf } from "./usb-identity.js"

export interface Candidate {
  endpoint: Endpoint
  kind: PortKind
  /** The same for a device that comes back on another path. */
  usbIdentity: string
}

export type FindPorts = () => Promise<Candidate[]>

export function classify(port: PortInfo, computer?: Computer): Candidate {
  return {
    endpoint: serialEndpoint(port.path, computer),
    kind: kindOf(port),
    usbIdentity: `${productOf(port)}:${port.serialNumber ?? ""}`,
  }
}

/** Opens nothing. */
export function systemPorts(): Promise<Candidate[]> {
  return portsOf(thisComputer)
}

export async function portsOf(computer: Computer): Promise<Candidate[]> {
  const binding = await computer.binding()
  // On Linux the list comes from udevadm, which a container may lack.
  const ports = await binding.list().catch(() => [])
  return ports.filter((port) => port.vendorId).map((port) => classify(port, computer))
}

export function endpointOf(port: string | Endpoint): Endpoint {
  if (typeof port === "object" && typeof port?.open === "function") return port
  if (typeof port !== "string" || /^([\d.]+:|localhost:)?\d*$/.test(port)) {
    refuse(`A port is a name such as /dev/ttyACM0, COM3 or tcp://127.0.0.1:4478, not ${quote(port)}.`)
  }
  return port.startsWith("tcp:") ? tcpEndpoint(port) : serialEndpoint(port)
}

/** The entry for a port, however it was spelt. */
export function listed(named: Endpoint, ports: Candidate[]): Candidate | undefined {
  const name = canonicalName(named)
  return ports.find(({ endpoint }) => canonicalName(endpoint) === name)
}
