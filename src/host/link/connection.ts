import {
  CMD_GET_REG,
  ControlCmd,
  ControlReg,
  type Packet,
  SRV_CONTROL,
  SRV_DEVICE_SCRIPT_MANAGER,
} from "jacdac-ts"
import { LCD_SERVICE_CLASS } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import type { Cancel, Clock } from "./clock.js"
import { FrameReader, packetsIn } from "./framing.js"
import { isFrom } from "./messages.js"
import {
  type Announcement,
  broadcastFrame,
  commandFrame,
  companionId,
  enableFrame,
  readAnnouncement,
  type ServiceAddress,
} from "./packets.js"
import type { Endpoint, Port } from "./port.js"

export interface Listener {
  packet(packet: Packet): void
  /** The port has gone, or has been closed. */
  ended(error: LcdError): void
}

export interface Exchange<Result> {
  /** Called at once, and again after each `retryMs` with no answer. */
  send(): void
  /** Anything but undefined ends the exchange. */
  match(packet: Packet): Result | undefined
  retryMs: number
  timeoutMs: number
}

const CALL_MS = 250
/** The runtime answers within a second of power-on. */
const RUNTIME_MS = 2500
/** A program starts 1.2 s after power-on, and the firmware then takes about as long again. */
const FIRMWARE_MS = 4500

/** Jacdac packets to and from whatever is on one port. */
export class Connection {
  readonly clock: Clock
  private port!: Port
  private ending: LcdError | undefined
  private readonly listeners = new Set<Listener>()

  private constructor(
    readonly endpoint: Endpoint,
    /** Gets the text between frames, a line at a time. */
    public onLog?: (line: string) => void,
  ) {
    this.clock = endpoint.clock
  }

  static async open(endpoint: Endpoint, onLog?: (line: string) => void): Promise<Connection> {
    const connection = new Connection(endpoint, onLog)
    const reader = new FrameReader((frame) => {
      for (const packet of packetsIn(frame)) {
        if (packet.isReport) for (const listener of [...connection.listeners]) listener.packet(packet)
      }
    })
    reader.onLog = (line) => connection.onLog?.(line)
    connection.port = await endpoint.open({
      data: (bytes) => reader.push(bytes),
      lost: () => connection.end(new LcdError("disconnected", `${endpoint.name} has gone. Check the cable.`)),
    })
    return connection
  }

  listen(listener: Listener): Cancel {
    this.listeners.add(listener)
    return () => void this.listeners.delete(listener)
  }

  write(frame: Uint8Array): void {
    if (!this.ending) this.port.write(frame)
  }

  send(to: ServiceAddress, command: number, data?: Uint8Array): void {
    this.write(commandFrame(to, command, data))
  }

  /** Undefined if the time runs out. Rejects if the port ends. */
  exchange<Result>(exchange: Exchange<Result>): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      if (this.ending) return reject(this.ending)
      let cancelRetry: Cancel
      const stop = (): void => [stopListening, cancelRetry, cancelDeadline].forEach((cancel) => cancel())
      const finish = (result?: Result): void => (stop(), resolve(result))
      const stopListening = this.listen({
        packet: (packet) => {
          const result = exchange.match(packet)
          if (result !== undefined) finish(result)
        },
        ended: (error) => (stop(), reject(error)),
      })
      const cancelDeadline = this.clock.after(exchange.timeoutMs, finish)
      const attempt = (): void => {
        // A board that has been reset forwards nothing until it is asked again.
        cancelRetry = this.clock.after(exchange.retryMs, () => (this.write(enableFrame()), attempt()))
        exchange.send()
      }
      attempt()
    })
  }

  /** The DeviceScript runtime's own device. */
  async findRuntime(): Promise<Announcement> {
    const runtime = await this.findDevice(SRV_DEVICE_SCRIPT_MANAGER, RUNTIME_MS, () => {
      this.write(enableFrame())
      this.write(broadcastFrame(SRV_CONTROL, ControlCmd.Services))
    })
    if (runtime) return runtime
    throw new LcdError(
      "no-runtime",
      `Nothing on ${this.endpoint.name} answers as a DeviceScript board. If it is the display's, run \`lcd flash\`.`,
    )
  }

  async findLcdService(boardId: string): Promise<ServiceAddress> {
    const deviceId = companionId(boardId)
    const ask = (): void => this.send({ deviceId, serviceIndex: 0 }, ControlCmd.Services)
    const device = await this.findDevice(LCD_SERVICE_CLASS, FIRMWARE_MS, ask, deviceId)
    if (device) return { deviceId, serviceIndex: device.serviceClasses.indexOf(LCD_SERVICE_CLASS) }
    throw new LcdError(
      "no-firmware",
      `The board on ${this.endpoint.name} runs DeviceScript, but not the nibble-lcd firmware. Run \`lcd flash\`.`,
    )
  }

  async runtimeVersion(boardId: string): Promise<string | undefined> {
    const control = { deviceId: boardId, serviceIndex: 0 }
    const command = CMD_GET_REG | ControlReg.FirmwareVersion
    return this.exchange({
      send: () => this.send(control, command),
      match: (packet) => (isFrom(packet, control, command) ? packet.stringData : undefined),
      retryMs: CALL_MS,
      timeoutMs: 4 * CALL_MS,
    })
  }

  async close(): Promise<void> {
    this.end(new LcdError("closed", `The connection to ${this.endpoint.name} has been closed.`))
    await this.port.close()
  }

  private findDevice(
    serviceClass: number,
    timeoutMs: number,
    send: () => void,
    deviceId?: string,
  ): Promise<Announcement | undefined> {
    const match = (packet: Packet): Announcement | undefined => {
      if (deviceId && packet.deviceIdentifier !== deviceId) return undefined
      const device = readAnnouncement(packet)
      return device?.serviceClasses.includes(serviceClass) ? device : undefined
    }
    return this.exchange({ send, match, retryMs: CALL_MS, timeoutMs })
  }

  private end(error: LcdError): void {
    if (this.ending) return
    this.ending = error
    for (const listener of [...this.listeners]) listener.ended(error)
  }
}
