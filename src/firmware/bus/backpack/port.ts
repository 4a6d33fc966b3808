import { Image } from "@devicescript/graphics"
import type { BackpackLayout } from "../../../shared/backpacks.js"
import { quicken } from "../../runtime/quicken.js"

/** The MCP23008's registers. */
export enum Register {
  IODIR = 0x00,
  IOCON = 0x05,
  GPIO = 0x09,
  OLAT = 0x0a,
}

/** Clock periods for one write of the port. */
export const WRITE_BITS = 9
/** Between two transactions pass the last write of one, the check of the port, and the address of the next. */
const WRITES_BETWEEN_TRANSACTIONS = 4

/**
 * Makes the writes of an expander's port, a transaction at a time. All waiting is done by writes that change nothing,
 * so it is timed by the I²C clock and needs no calibration.
 */
export class Port {
  readonly hasRegisters: boolean
  /** Masks of the port's bits. */
  readonly rs: number
  readonly e: number
  readonly data: number
  readonly backlight: number
  readonly writeUs: number
  readonly writesPerByte: number
  /** How every transaction ends: the data lines high, and RS, R/W and E low. No power-on state reads like it. */
  resting: number
  /** Idle writes before each byte, which give the one before it its execution time. */
  private readonly gap: number
  /** Where a transaction's first pulse can be. */
  private readonly start: number

  constructor(
    private readonly layout: BackpackLayout,
    khz: number,
    executionUs: number,
  ) {
    this.hasRegisters = layout.chip === "MCP23008"
    this.rs = 1 << layout.rs
    this.e = 1 << layout.e
    this.data = 0x0f << layout.firstData
    this.backlight = 1 << layout.backlight
    this.writeUs = (WRITE_BITS * 1000) / khz
    this.gap = Math.ceil(executionUs / this.writeUs) - 1
    this.writesPerByte = this.gap + 4
    this.start = (this.hasRegisters ? 1 : 0) + Math.max(0, this.gap - WRITES_BETWEEN_TRANSACTIONS)
    this.setBacklight(true)
    quicken(this, ["run", "idle"])
  }

  setBacklight(isOn: boolean): void {
    this.resting = this.data | (isOn !== this.layout.backlightActiveLow ? this.backlight : 0)
  }

  /** A transaction with room for this many writes. */
  idle(writes: number): Buffer {
    const length = this.start + writes + 1
    const out = Buffer.alloc(length)
    out.fillAt(0, length, this.resting)
    if (this.hasRegisters) out[0] = Register.GPIO
    return out
  }

  pause(durationUs: number): Buffer {
    return this.idle(Math.ceil(durationUs / this.writeUs))
  }

  /** One pulse with RS low, then a pause. */
  nibble(value: number, pauseUs: number): Buffer {
    const out = this.pause(pauseUs + 2 * this.writeUs)
    const lines = (this.resting & this.backlight) | (value << this.layout.firstData)
    out[this.start] = lines | this.e
    out[this.start + 1] = lines
    return out
  }

  /** From the port as it stands to its rest. E falls alone, since RS and R/W must outlast it. */
  settling(present: number): Buffer {
    const out = this.idle(1)
    const lines = (present & ~this.e & ~this.backlight) | (this.resting & this.backlight)
    for (let at = this.hasRegisters ? 1 : 0; at <= this.start; at++) out[at] = lines
    return out
  }

  /** An instruction, then `count` bytes of data. */
  run(instruction: number, bytes: Buffer, from: number, count: number): Buffer {
    const { start, gap, e, writesPerByte, layout } = this
    const { firstData } = layout
    const light = this.resting & this.backlight
    // RS must rise a write before E does.
    const head = count && !gap ? 5 : 4
    const out = this.idle(head + count * writesPerByte)
    const high = light | ((instruction >> 4) << firstData)
    const low = light | ((instruction & 0x0f) << firstData)
    out[start] = high | e
    out[start + 1] = high
    out[start + 2] = low | e
    out[start + 3] = low
    if (!count) return out

    // A loop over the bytes would take longer than sending them at 400 kHz. Seen as images of one bit a pixel, with
    // a column for each byte, the nibbles of all of them are put in place by a few native calls.
    out.fillAt(start + 4, head - 4 + count * writesPerByte, light | this.rs)
    const writes = Image.alloc(count, 8 * writesPerByte, 1, out, start + head)
    const lowNibbles = Image.alloc(count, 4, 1, bytes, from)
    const highNibbles = Image.alloc(count, 4, 1)
    highNibbles.drawTransparentImage(Image.alloc(count, 8, 1, bytes, from), 0, -4)
    const y = 8 * gap + firstData
    writes.drawTransparentImage(highNibbles, 0, y)
    writes.drawTransparentImage(highNibbles, 0, y + 8)
    writes.drawTransparentImage(lowNibbles, 0, y + 16)
    writes.drawTransparentImage(lowNibbles, 0, y + 24)
    writes.fillRect(0, 8 * gap + layout.e, count, 1, 1)
    writes.fillRect(0, 8 * gap + layout.e + 16, count, 1, 1)
    return out
  }
}
