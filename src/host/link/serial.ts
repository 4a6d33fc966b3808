import { LcdError } from "../errors.js"
import { systemClock } from "./clock.js"
import type { Endpoint, Port, PortListener } from "./port.js"
import { needsDtr, type PortInfo } from "./usb-identity.js"

/** The classic ESP32's UART. Native USB ignores it. */
const BAUD_RATE = 1_500_000
/** A board that takes nothing in must not make the host's memory grow. Frames past this are dropped. */
const MAX_UNSENT_BYTES = 64 * 1024

export function serialEndpoint(path: string): Endpoint {
  return { name: path, clock: systemClock, open: (listener) => openSerial(path, listener) }
}

async function openSerial(path: string, listener: PortListener): Promise<Port> {
  const { SerialPort } = await import("serialport")
  const hupcl = await hupclFor(path, process.platform, () => SerialPort.list())
  const port = new SerialPort({ path, baudRate: BAUD_RATE, hupcl, autoOpen: false })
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

/** On Windows, serialport's `hupcl` decides whether DTR is on. Linux and macOS raise DTR and RTS at every open. */
export async function hupclFor(
  path: string,
  platform: string,
  list: () => Promise<PortInfo[]>,
): Promise<boolean> {
  if (platform !== "win32") return false
  const name = path.replace(/^\\\\\.\\/, "").toUpperCase()
  const ports = await list().catch(() => [])
  return needsDtr(ports.find((port) => port.path.toUpperCase() === name))
}

/** serialport's errors have the system's message but no code. Windows says "Access denied" of a port in use. */
export function explainOpenError(path: string, cause: Error): LcdError {
  if (/busy|lock|access denied/i.test(cause.message)) {
    const message = `${path} is in use by another program. Stop that one, such as \`lcd bridge\` or a serial monitor.`
    return new LcdError("port-busy", message, { cause })
  }
  if (/permission|not permitted/i.test(cause.message)) {
    const message = `No permission to open ${path}. Join the port's group (often dialout), or install the udev rule.`
    return new LcdError("no-permission", message, { cause })
  }
  const why = /no such|not found/i.test(cause.message)
    ? "does not exist"
    : `is not a serial port (${cause.message})`
  return new LcdError("no-display", `${path} ${why}. \`lcd list\` shows what is attached.`, { cause })
}
