import { crc, Packet, UsbBridgeQByte as Quote } from "jacdac-ts"

// jacdac-ts keeps its own serial framing private, tied to a transport that cannot be given a port.

const HEADER_BYTES = 12
const MAX_FRAME_BYTES = 256
const MAX_LOG_LINE = 512

export function encodeFrame(frame: Uint8Array): Uint8Array {
  const bytes: number[] = [Quote.Magic, Quote.FrameStart]
  for (const byte of frame) {
    bytes.push(byte)
    if (byte === MAGIC) bytes.push(Quote.LiteralMagic)
  }
  bytes.push(Quote.Magic, Quote.FrameEnd)
  return Uint8Array.from(bytes)
}

const MAGIC: number = Quote.Magic

/** Finds the whole, undamaged frames in a serial stream. Memory is bounded whatever the stream holds. */
export class FrameReader {
  onLog?: (line: string) => void
  private frame: number[] | undefined
  private quoted = false
  private logLine: number[] = []

  constructor(private readonly onFrame: (frame: Uint8Array) => void) {}

  push(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte === MAGIC) {
        // Two in a row: a frame was cut after the first, and the second may start the next.
        if (this.quoted) this.frame = undefined
        this.quoted = true
      } else if (this.quoted) {
        this.quoted = false
        this.takeQuoted(byte)
      } else this.take(byte)
    }
  }

  private takeQuoted(quote: Quote): void {
    if (quote === Quote.LiteralMagic) return this.take(MAGIC)
    if (quote === Quote.FrameGap || quote === Quote.SerialGap || quote === Quote.Reserved) return
    const ended = quote === Quote.FrameEnd && this.frame && Uint8Array.from(this.frame)
    this.frame = quote === Quote.FrameStart ? [] : undefined
    if (!ended) return
    const frame = ended.subarray(0, HEADER_BYTES + ended[2])
    if (isSound(frame)) this.onFrame(frame)
  }

  private take(byte: number): void {
    if (this.frame) {
      if (this.frame.push(byte) > MAX_FRAME_BYTES) this.frame = undefined
    } else if (byte === 0x0a) {
      this.onLog?.(Buffer.from(this.logLine).toString().replace(/\r$/, ""))
      this.logLine = []
    } else if (this.logLine.length < MAX_LOG_LINE) this.logLine.push(byte)
  }
}

/** jacdac-ts makes the same checks, but writes to the console when one fails. */
function isSound(frame: Uint8Array): boolean {
  if (frame.length < HEADER_BYTES + 4 || frame.length !== HEADER_BYTES + frame[2]) return false
  if (crc(frame.subarray(2)) !== (frame[0] | (frame[1] << 8))) return false
  for (let at = HEADER_BYTES; at < frame.length; at += (frame[at] + 7) & ~3) {
    if (at + 4 + frame[at] > frame.length || frame[at] > 236) return false
  }
  return true
}

export function packetsIn(frame: Uint8Array): Packet[] {
  return Packet.fromFrame(frame, 0, true)
}
