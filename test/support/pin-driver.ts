import { Line, type LogicLevel } from "../../src/sim/model/lines.js"
import type { SimulatedModule } from "../../src/sim/model/module.js"

const EDGE_NS = 1000

/** Works a module's pins as a careful board would, within the slowest timing profile. */
export class PinDriver {
  busWidth: 4 | 8 = 8
  enable: Line = Line.e
  /** The wait after each byte but Clear and Home. */
  pauseNs = 110_000

  constructor(
    readonly module: SimulatedModule,
    public timeNs = 50_000_000,
  ) {}

  wait(durationNs: number): this {
    this.timeNs += durationNs
    return this
  }

  set(line: Line, level: LogicLevel | undefined): this {
    this.module.setLine(this.timeNs, line, level)
    return this
  }

  /** Sets RS, R/W and DB0-7 for a write, and leaves E alone. */
  present(rs: LogicLevel, data: number): this {
    this.set(Line.rs, rs).set(Line.rw, 0)
    for (let bit = 0; bit < 8; bit++) this.set(bit as Line, ((data >> bit) & 1) as LogicLevel)
    return this
  }

  pulse(): this {
    return this.wait(EDGE_NS).set(this.enable, 1).wait(EDGE_NS).set(this.enable, 0).wait(EDGE_NS)
  }

  nibble(value: number, rs: LogicLevel = 0): this {
    return this.present(rs, (value << 4) | 0x0f).pulse()
  }

  /** The reset by instruction, then two lines and the display on. */
  start(busWidth: 4 | 8): this {
    this.nibble(3).wait(5_000_000).nibble(3).wait(160_000).nibble(3).wait(160_000)
    if (busWidth === 4) this.nibble(2).wait(160_000)
    this.busWidth = busWidth
    return this.instruction(busWidth === 4 ? 0x28 : 0x38, 0x0c, 0x06)
  }

  instruction(...bytes: number[]): this {
    for (const byte of bytes) this.byte(0, byte).wait(byte < 4 ? 4_200_000 : this.pauseNs)
    return this
  }

  write(data: string | number[]): this {
    for (const byte of typeof data === "string" ? Buffer.from(data, "latin1") : data) {
      this.byte(1, byte).wait(this.pauseNs)
    }
    return this
  }

  /** Sends a byte and does not wait for it. */
  byte(rs: LogicLevel, value: number): this {
    if (this.busWidth === 8) return this.present(rs, value).pulse()
    return this.nibble(value >> 4, rs).nibble(value & 0x0f, rs)
  }

  /** A line that nothing holds reads as 0. */
  read(rs: LogicLevel): number {
    for (let bit = 0; bit < 8; bit++) this.set(bit as Line, undefined)
    this.set(Line.rs, rs).set(Line.rw, 1)
    const value = this.busWidth === 8 ? this.sample() : (this.sample() & 0xf0) | (this.sample() >> 4)
    if (rs) this.wait(this.pauseNs)
    return value
  }

  private sample(): number {
    this.wait(EDGE_NS).set(Line.e, 1).wait(EDGE_NS)
    let value = 0
    for (let bit = 0; bit < 8; bit++) value |= (this.module.readLine(bit as Line) ?? 0) << bit
    this.set(Line.e, 0).wait(EDGE_NS)
    return value
  }
}

/** Rows of codes as Latin-1 text, without the blanks at their ends. */
export function rowsOf({ visible }: { visible: number[][] }): string[] {
  return visible.map((codes) => String.fromCharCode(...codes).trimEnd())
}
