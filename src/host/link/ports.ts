import { realpath } from "node:fs/promises"
import { quote, refuse } from "../text/arguments.js"
import type { Endpoint } from "./port.js"
import { serialEndpoint } from "./serial.js"
import { tcpEndpoint } from "./tcp.js"

/** A serial port, as the system describes it. */
export interface PortInfo {
  path: string
  vendorId?: string
  productId?: string
  serialNumber?: string
}

export interface Candidate {
  endpoint: Endpoint
  /**
   * "runtime": its USB identity is that of a DeviceScript runtime, so it may be asked unbidden.
   * "adapter": a USB serial chip, which may lead to an ESP32 or to anything else.
   * "other": plainly not a display.
   */
  kind: "runtime" | "adapter" | "other"
  /** The same for a device that comes back on another path. */
  usbIdentity: string
}

export type FindPorts = () => Promise<Candidate[]>

const PICO = "2e8a:420a"
/** The fixed USB port of an ESP32-C3, whatever runs on it. */
const ESPRESSIF_SERIAL_JTAG = "303a:1001"
const ESPRESSIF = "303a"
/** Silicon Labs, WCH and FTDI. */
const ADAPTER_VENDORS = ["10c4", "1a86", "0403"]

export function classify({ path, vendorId = "", productId = "", serialNumber = "" }: PortInfo): Candidate {
  const vendor = vendorId.toLowerCase()
  const product = `${vendor}:${productId.toLowerCase()}`
  const isRuntime =
    product === PICO ||
    product === ESPRESSIF_SERIAL_JTAG ||
    (vendor === ESPRESSIF && serialNumber.startsWith("JD"))
  return {
    endpoint: serialEndpoint(path),
    kind: isRuntime ? "runtime" : ADAPTER_VENDORS.includes(vendor) ? "adapter" : "other",
    usbIdentity: `${product}:${serialNumber}`,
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
