import { CMD_GET_REG, CMD_SET_REG, DeviceScriptManagerReg, SRV_DEVICE_SCRIPT_MANAGER } from "jacdac-ts"
import { Connection } from "../../host/link/connection.js"
import { isFrom } from "../../host/link/messages.js"
import type { Announcement, ServiceAddress } from "../../host/link/packets.js"
import type { Endpoint } from "../../host/link/port.js"
import { sendAcknowledged, silence, SILENCE_MS } from "./pipe.js"

const RESEND_MS = 500
const HASH_BYTES = 32
const MAX_UNREAD_LINES = 200

/** The DeviceScript runtime on an open port, whatever program it runs. */
export class RuntimeDevice {
  readonly id: string
  readonly control: ServiceAddress
  readonly manager: ServiceAddress

  private constructor(
    readonly connection: Connection,
    readonly announcement: Announcement,
    private readonly unreadLog: string[],
  ) {
    const { deviceId, serviceClasses } = announcement
    this.id = deviceId
    this.control = { deviceId, serviceIndex: 0 }
    this.manager = { deviceId, serviceIndex: serviceClasses.indexOf(SRV_DEVICE_SCRIPT_MANAGER) }
  }

  static async open(endpoint: Endpoint): Promise<RuntimeDevice> {
    const unreadLog: string[] = []
    const connection = await Connection.open(endpoint, (line) => {
      if (unreadLog.push(line) > MAX_UNREAD_LINES) unreadLog.shift()
    })
    try {
      return new RuntimeDevice(connection, await connection.findRuntime(), unreadLog)
    } catch (error) {
      await connection.close()
      throw error
    }
  }

  get port(): string {
    return this.connection.endpoint.name
  }

  /** Gives `listener` the runtime's log: the lines that have come since the port was opened, and all later ones. */
  followLog(listener: (line: string) => void): void {
    for (const line of this.unreadLog.splice(0)) listener(line)
    this.connection.onLog = listener
  }

  /** Drops the lines that have come so far. */
  skipLog(): void {
    this.unreadLog.length = 0
  }

  /** In hexadecimal. */
  async programHash(): Promise<string> {
    return (await this.read(this.manager, DeviceScriptManagerReg.ProgramSha256, HASH_BYTES)).toString("hex")
  }

  /** The command's report, of at least `bytes`. */
  async ask(
    service: ServiceAddress,
    command: number,
    bytes: number,
    { data = Uint8Array.of(), retryMs = RESEND_MS, timeoutMs = SILENCE_MS } = {},
  ): Promise<Buffer> {
    const report = await this.connection.exchange({
      send: () => this.connection.send(service, command, data),
      match: (packet) =>
        isFrom(packet, service, command) && packet.data.length >= bytes ? packet : undefined,
      retryMs,
      timeoutMs,
    })
    if (!report) throw silence(this.connection)
    return Buffer.from(report.data)
  }

  read(service: ServiceAddress, register: number, bytes: number): Promise<Buffer> {
    return this.ask(service, CMD_GET_REG | register, bytes)
  }

  writeFlag(service: ServiceAddress, register: number, isOn: boolean): Promise<void> {
    return sendAcknowledged(this.connection, service, CMD_SET_REG | register, Uint8Array.of(Number(isOn)))
  }

  close(): Promise<void> {
    return this.connection.close()
  }
}
