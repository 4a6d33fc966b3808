import type { SerialPort } from "serialport"
import { LcdError } from "../errors.js"
import { type Clock, systemClock } from "./clock.js"
import { type Endpoint, followLinks, MAX_UNSENT_BYTES, type Port, type PortListener } from "./port.js"
import { needsDtr, type PortInfo } from "./usb-identity.js"

export type Binding = typeof SerialPort.binding

/** An operating system and its serial ports. The simulator can stand in for it. */
export interface Computer {
  platform: string
  clock: Clock
  binding(): Promise<Binding>
}

export const thisComputer: Computer = {
  platform: process.platform,
  clock: systemClock,
  binding: async () => (await import("serialport")).SerialPort.binding,
}

/** The classic ESP32's UART. Native USB ignores it. */
const BAUD_RATE = 1_500_000

export function serialEndpoint(path: string, computer = thisComputer): Endpoint {
  return {
    name: path,
    clock: computer.clock,
    system: computer === thisComputer ? "serial" : undefined,
    canonicalName: () => canonicalPath(path, computer.platform),
    open: (listener) => openSerial(path, computer, listener),
  }
}

/** Windows also takes `com3` and `\\.\COM3`. macOS has each port as /dev/cu.* too, but only /dev/tty.* is listed. */
function canonicalPath(path: string, platform: string): string {
  if (platform === "win32") return path.replace(/^\\\\\.\\/, "").toUpperCase()
  const device = followLinks(path)
  return platform === "darwin" ? device.replace(/^\/dev\/cu\./, "/dev/tty.") : device
}

async function openSerial(path: string, computer: Computer, listener: PortListener): Promise<Port> {
  const { SerialPort } = await import("serialport")
  const binding = await computer.binding()
  const hupcl = await hupclFor(path, computer.platform, () => binding.list())
  // The class takes another binding, though its types leave that out.
  const options = { path, binding, baudRate: BAUD_RATE, hupcl, autoOpen: false }
  const port = new SerialPort(options)
  await new Promise<void>((resolve, reject) => {
    port.open((error) => (error ? reject(explainOpenError(path, error)) : resolve()))
  })
  let closing = false
  const lost = (): void => void (closing || listener.lost())
  port.on("data", (bytes: Buffer) => listener.data(bytes))
  port.on("close", lost).on("error", lost)
  return {
    write: (bytes) => void (port.writableLength < MAX_UNSENT_BYTES && port.write(bytes)),
    close: () => {
      closing = true
      return new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve()))
    },
  }
}

/**
 * On Windows, serialport's `hupcl` decides whether DTR is on. Linux and macOS raise DTR and RTS together at open and
 * drop them at close, which resets no ESP32. `set()` is no way out: it fails on a Pico under Linux.
 */
export async function hupclFor(
  path: string,
  platform: string,
  list: () => Promise<PortInfo[]>,
): Promise<boolean> {
  if (platform !== "win32") return false
  const ports = await list().catch(() => [])
  return needsDtr(ports.find((port) => canonicalPath(port.path, platform) === canonicalPath(path, platform)))
}

/** serialport's errors have the system's words but no code. Windows says "Access denied" of a port in use. */
export function explainOpenError(path: string, cause: Error): LcdError {
  // The path is in the message too, and may hold any word.
  const reason = cause.message.replace(/,? cannot open .*|^Opening .*: /is, "")
  if (/resource busy|cannot lock port|access denied|error code 32$/i.test(reason)) {
    const message = `${path} is in use by another program. Stop that one, such as a serial monitor.`
    return new LcdError("port-busy", message, { cause })
  }
  if (/permission|not permitted/i.test(reason)) {
    const message = `No permission to open ${path}. Join the port's group (dialout, or uucp on Arch), or install the udev rule.`
    return new LcdError("no-permission", message, { cause })
  }
  const why = /no such|not found|error code 3$/i.test(reason)
    ? "does not exist"
    : `is not a serial port (${cause.message})`
  return new LcdError("no-display", `${path} ${why}. \`lcd list\` shows what is attached.`, { cause })
}
