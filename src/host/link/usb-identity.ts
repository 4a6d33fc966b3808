/** A serial port, as the system describes it. */
export interface PortInfo {
  path: string
  vendorId?: string
  productId?: string
  serialNumber?: string
}

/**
 * "runtime": its USB identity is that of a DeviceScript runtime, so it is safe to probe without being named.
 * "adapter": a USB serial chip, which may lead to an ESP32 or to anything else.
 * "other": plainly not a display.
 */
export type PortKind = "runtime" | "adapter" | "other"

const PICO = "2e8a:420a"
/** The fixed USB port of an ESP32-C3, whatever runs on it. */
const ESPRESSIF_SERIAL_JTAG = "303a:1001"
const ESPRESSIF = "303a"
/** Silicon Labs, WCH and FTDI. */
const ADAPTER_VENDORS = ["10c4", "1a86", "0403"]

export function productOf({ vendorId = "", productId = "" }: PortInfo): string {
  return `${vendorId}:${productId}`.toLowerCase()
}

export function kindOf(port: PortInfo): PortKind {
  const vendor = port.vendorId?.toLowerCase() ?? ""
  if ([PICO, ESPRESSIF_SERIAL_JTAG].includes(productOf(port))) return "runtime"
  if (vendor === ESPRESSIF && port.serialNumber?.startsWith("JD")) return "runtime"
  return ADAPTER_VENDORS.includes(vendor) ? "adapter" : "other"
}

/** A Pico sends nothing while DTR is off. With DTR on and RTS off, an ESP32's next reset starts its boot loader. */
export function needsDtr(port: PortInfo | undefined): boolean {
  return !port?.vendorId || productOf(port) === PICO
}
