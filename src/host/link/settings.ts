import { SettingsCmd, SRV_SETTINGS } from "jacdac-ts"
import { LcdError } from "../errors.js"
import type { Connection } from "./connection.js"
import { isFrom } from "./messages.js"
import type { Announcement, ServiceAddress } from "./packets.js"

/** The runtime's key-value store in flash. Each write is read back, since the service confirms none. */
export class Settings {
  private readonly address: ServiceAddress

  constructor(
    private readonly connection: Connection,
    runtime: Announcement,
  ) {
    this.address = { deviceId: runtime.deviceId, serviceIndex: runtime.serviceClasses.indexOf(SRV_SETTINGS) }
    if (this.address.serviceIndex < 0)
      throw new LcdError("unsupported", "This board's runtime stores no settings.")
  }

  /** Empty if there is none. */
  get(key: string): Promise<Buffer> {
    return this.exchange(key)
  }

  /** An empty value deletes the key. */
  async set(key: string, value: Uint8Array): Promise<void> {
    await this.exchange(key, value)
  }

  private async exchange(key: string, expected?: Uint8Array): Promise<Buffer> {
    const send = (command: SettingsCmd, data: Buffer): void =>
      this.connection.send(this.address, command, data)
    const value = await this.connection.exchange({
      send: () => {
        if (expected?.length) send(SettingsCmd.Set, Buffer.concat([Buffer.from(`${key}\0`), expected]))
        else if (expected) send(SettingsCmd.Delete, Buffer.from(key))
        send(SettingsCmd.Get, Buffer.from(key))
      },
      match: (packet) => {
        const data = Buffer.from(packet.data)
        const isAnswer = data.toString("latin1").split("\0")[0] === key
        if (!isAnswer || !isFrom(packet, this.address, SettingsCmd.Get)) return undefined
        const stored = data.subarray(key.length + 1)
        return !expected || stored.equals(expected) ? stored : undefined
      },
      retryMs: 400,
      timeoutMs: 2000,
    })
    if (value) return value
    throw new LcdError("timeout", `The board's settings did not answer for "${key}". Try again.`)
  }
}
