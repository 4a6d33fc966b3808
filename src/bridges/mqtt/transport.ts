import { connect, isIP, type Socket } from "node:net"
import { Duplex } from "node:stream"
import { connect as connectTls } from "node:tls"
import type { BrokerAddress } from "./address.js"

/** No command comes near it, but the bridge's own history may. */
export const MAX_PACKET_BYTES = 2 ** 20
/** The same, as MQTT writes it: seven bits a byte, the lowest first, and the top bit for "more". */
const MAX_PACKET_LENGTH = [0x80, 0x80, 0x40]
const MAX_LENGTH_BYTES = 4
const MORE = 0x80
const PING = Buffer.of(0xc0, 0)
const PONG = Buffer.of(0xd0, 0)
const READ_BYTES = 64 * 1024

/**
 * A connection to a broker that cuts each incoming packet to MAX_PACKET_BYTES. MQTT 3.1.1 cannot ask a broker for a
 * limit, and mqtt.js holds a whole packet before it looks at it.
 */
export class Transport extends Duplex {
  private readonly wire: Socket
  /** The type and the length bytes of the next packet, as far as they have come. */
  private header: number[] = []
  private toPass = 0
  private toSkip = 0
  private hasSkippedSincePing = false
  private readonly skippedLengths: number[] = []

  constructor({ protocol, host, port, ca, cert, key }: BrokerAddress) {
    super({ allowHalfOpen: false })
    // One buffer for all reads, so that what is skipped leaves no garbage either.
    const buffer = Buffer.alloc(READ_BYTES)
    const callback = (length: number): boolean => (this.receive(buffer.subarray(0, length)), true)
    const options = { host, port, onread: { buffer, callback } }
    const servername = isIP(host) ? undefined : host
    this.wire =
      protocol === "mqtts" ? connectTls({ ...options, ca, cert, key, servername }) : connect(options)
    this.wire.setNoDelay()
    this.wire.on("error", (error) => this.destroy(error)).on("close", () => this.destroy())
  }

  /** How many bytes a packet has lost. Ask once for each, in their order. */
  skippedOf({ length }: { length?: number }): number {
    return length === MAX_PACKET_BYTES ? (this.skippedLengths.shift() ?? 0) : 0
  }

  override _read(): void {
    this.wire.resume()
  }

  override _writev(chunks: { chunk: Buffer }[], done: () => void): void {
    const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk))
    this.wire.write(bytes, () => done())
    if (!bytes.equals(PING)) return
    // The broker's answer waits behind the long packet, which on a slow network would never get to its end.
    if (this.hasSkippedSincePing && this.toSkip > 0 && this.toPass === 0) this.push(PONG)
    this.hasSkippedSincePing = false
  }

  override _final(done: () => void): void {
    this.wire.end(done)
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.wire.destroy()
    done(error)
  }

  private receive(bytes: Buffer): void {
    const passed: Uint8Array[] = []
    for (let at = 0; at < bytes.length;) {
      const count = Math.min(this.toPass || this.toSkip || 1, bytes.length - at)
      if (this.toPass > 0) {
        passed.push(bytes.subarray(at, at + count))
        this.toPass -= count
      } else if (this.toSkip > 0) {
        this.toSkip -= count
        this.hasSkippedSincePing = true
      } else passed.push(Uint8Array.from(this.extendHeader(bytes[at])))
      at += count
    }
    if (passed.length > 0 && !this.push(Buffer.concat(passed))) this.wire.pause()
  }

  /** Returns the header to pass on, once it is whole. One that is too long is left for mqtt.js to refuse. */
  private extendHeader(byte: number): number[] {
    const [type, ...digits] = (this.header = [...this.header, byte])
    if (digits.length === 0 || (byte & MORE && digits.length < MAX_LENGTH_BYTES)) return []
    this.header = []
    const length = digits.reduceRight((sum, digit) => sum * MORE + (digit & ~MORE), 0)
    this.toPass = Math.min(length, MAX_PACKET_BYTES)
    this.toSkip = length - this.toPass
    if (length < MAX_PACKET_BYTES || byte & MORE) return [type, ...digits]
    this.skippedLengths.push(this.toSkip)
    return [type, ...MAX_PACKET_LENGTH]
  }
}
