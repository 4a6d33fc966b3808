import type { LogicLevel } from "../model/lines.js"

/** An 8-bit port expander, as its datasheet describes it. A new one is in its power-on state. */
export interface Expander {
  start(reading: boolean): void
  write(byte: number): void
  /** `pins` are the levels at its port. */
  read(pins: number): number
  /** What it does to a pin of its port. A weak high gives way to whatever pulls the pin down. */
  output(bit: number): LogicLevel | "weak" | undefined
}

/** No registers: a write sets the port, and a read gives the pins. */
export class Pcf8574 implements Expander {
  private port = 0xff

  start(): void {}

  write(byte: number): void {
    this.port = byte
  }

  read(pins: number): number {
    return pins
  }

  output(bit: number): 0 | "weak" {
    return (this.port >> bit) & 1 ? "weak" : 0
  }
}

const [IODIR, IPOL, IOCON, GPIO, OLAT] = [0x00, 0x01, 0x05, 0x09, 0x0a]
const SEQOP = 0x20

/** Eleven registers. A write begins with the number of one; unless SEQOP is set, each byte moves on to the next. */
export class Mcp23008 implements Expander {
  private readonly registers = Uint8Array.from({ length: OLAT + 1 }, (_, number) =>
    number === IODIR ? 0xff : 0,
  )
  private pointer = 0
  private expectsPointer = false

  start(reading: boolean): void {
    this.expectsPointer = !reading
  }

  write(byte: number): void {
    if (this.expectsPointer) this.pointer = byte
    else {
      this.registers[this.pointer === GPIO ? OLAT : this.pointer] = byte
      this.advance()
    }
    this.expectsPointer = false
  }

  read(pins: number): number {
    const { registers, pointer } = this
    this.advance()
    return pointer === GPIO ? pins ^ (registers[IPOL] & registers[IODIR]) : (registers[pointer] ?? 0)
  }

  output(bit: number): LogicLevel | undefined {
    return (this.registers[IODIR] >> bit) & 1
      ? undefined
      : (((this.registers[OLAT] >> bit) & 1) as LogicLevel)
  }

  private advance(): void {
    if (!(this.registers[IOCON] & SEQOP)) this.pointer = this.pointer >= OLAT ? 0 : this.pointer + 1
  }
}
