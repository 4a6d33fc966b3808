import type { Port } from "../../src/host/link/port.js"
import { portsOf } from "../../src/host/link/ports.js"
import { type Binding, type Computer, serialEndpoint } from "../../src/host/link/serial.js"
import type { SimulatedBoard } from "../../src/sim/index.js"

// Serial ports as serialport's sources, the runtime's usb.c and Espressif's reset circuit describe them.

export type Platform = "linux" | "darwin" | "win32"

export const DEVICES = {
  pico: { vendorId: "2e8a", productId: "420a" },
  esp32c3: { vendorId: "303a", productId: "1001" },
  esp32OnCp2102n: { vendorId: "10c4", productId: "ea60" },
  /** The same USB identity, but Linux silently limits its speed. */
  esp32OnCp2102: { vendorId: "10c4", productId: "ea60" },
  /** The runtime talks only on the chip's other socket. */
  esp32s3UartSocket: { vendorId: "1a86", productId: "55d3" },
}
export type DeviceName = keyof typeof DEVICES

/** What the system lists first, then other names for the same port. */
export function namesOf(platform: Platform, number: number): string[] {
  if (platform === "linux") return [`/dev/ttyACM${number}`]
  if (platform === "darwin") return [`/dev/tty.usbmodem${number}`, `/dev/cu.usbmodem${number}`]
  return [`COM${number}`, `com${number}`, `\\\\.\\COM${number}`]
}

/** serialport's words, which differ by system. */
function openError(platform: Platform, path: string, why: "missing" | "locked"): Error {
  if (platform === "win32")
    return new Error(`Opening ${path}: ${why === "missing" ? "File not found" : "Access denied"}`)
  if (why === "locked") return new Error("Error Resource temporarily unavailable Cannot lock port")
  return new Error(`Error: No such file or directory, cannot open ${path}`)
}

/** A computer with one board on USB. */
export class SimulatedComputer implements Computer {
  readonly clock
  /** Changes when the board is put into another socket. */
  portNumber = 3
  /** How often the control lines have reset an ESP32. */
  resets = 0
  isInBootLoader = false
  private lines = { dtr: false, rts: false }

  constructor(
    readonly platform: Platform,
    private readonly device: DeviceName,
    private readonly board: SimulatedBoard,
  ) {
    this.clock = board.clock
  }

  findPorts = () => portsOf(this)
  port = (name: string) => serialEndpoint(name, this)
  binding = async () => ({ list: async () => this.list(), open: (options) => this.open(options) }) as Binding

  /** An ESP32's reset circuit holds GPIO 0 low while DTR alone is on. */
  pressReset(): void {
    this.isInBootLoader = this.device !== "pico" && this.lines.dtr && !this.lines.rts
    this.board.reset()
  }

  private list() {
    const spell = (id: string) => (this.platform === "win32" ? id.toUpperCase() : id)
    const { vendorId, productId } = DEVICES[this.device]
    const [path] = namesOf(this.platform, this.portNumber)
    return [{ path, vendorId: spell(vendorId), productId: spell(productId), serialNumber: "1" }]
  }

  /** The same circuit holds the chip in reset while RTS alone is on. */
  private setLines(lines: { dtr: boolean; rts: boolean }): void {
    const wasHeld = this.device !== "pico" && this.lines.rts && !this.lines.dtr
    this.lines = lines
    if (!wasHeld) return
    this.resets++
    this.pressReset()
  }

  private isHeard(baudRate: number): boolean {
    if (this.device === "pico") return this.lines.dtr
    if (this.isInBootLoader || this.device === "esp32s3UartSocket") return false
    const limit = this.device === "esp32OnCp2102" && this.platform === "linux" ? 1_000_000 : Infinity
    return this.device === "esp32c3" || Math.min(baudRate, limit) === 1_500_000
  }

  private async open({ path, baudRate, hupcl }) {
    const { platform } = this
    if (!namesOf(platform, this.portNumber).includes(path)) throw openError(platform, path, "missing")
    let received = Buffer.alloc(0)
    let ending: Error | undefined
    let wake = () => {}
    const end = (error: Error) => ((ending ??= error), wake())
    const far: Port = await this.board
      .open({
        data: (bytes) => {
          if (this.isHeard(baudRate)) received = Buffer.concat([received, bytes])
          wake()
        },
        lost: () => end(new Error("The device has gone.")),
      })
      .catch(({ code }) =>
        Promise.reject(openError(platform, path, code === "port-busy" ? "locked" : "missing")),
      )
    this.setLines(platform === "win32" ? { dtr: hupcl, rts: false } : { dtr: true, rts: true })

    const port = {
      isOpen: true,
      write: async (bytes: Buffer) => far.write(bytes),
      read: async (buffer: Buffer, offset: number, length: number) => {
        while (received.length === 0 && !ending) await new Promise<void>((resolve) => (wake = resolve))
        if (ending) throw ending
        const bytesRead = received.copy(buffer, offset, 0, length)
        received = received.subarray(bytesRead)
        return { buffer, bytesRead }
      },
      // It also clears break, which the Pico's runtime does not offer.
      set: async (lines) => {
        if (platform === "linux" && this.device === "pico")
          throw new Error("Operation not supported, cannot set")
        this.setLines(lines)
      },
      close: async () => {
        port.isOpen = false
        end(Object.assign(new Error("Canceled"), { canceled: true }))
        this.setLines({ dtr: false, rts: false })
        await far.close()
      },
    }
    return port
  }
}
