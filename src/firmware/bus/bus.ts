import * as ds from "@devicescript/core"
import { byteClock, type Clock, idle, type SetMode } from "./clocks.js"
import { nibbleClock } from "./nibble-tree.generated.js"
import { BATCH_BYTES, measurePace, type Pace } from "./pace.js"
import { type BusPins, HIGH, LOW } from "./pins.js"

const POWER_ON_MS = 40
/** The slowest oscillator of ST7066U, SPLC780D and HD44780U; then the SPLC780D from -20 to 75 °C. */
const BYTE_US = 61
const SLOW_BYTE_US = 100
export const CLEAR_US = 4100
/** After each later step of the reset by instruction. */
export const RESET_STEP_US = 160

/**
 * The pins and their timing. Waits are counted in pin writes and never sleep, so no other fiber can get between
 * two nibbles, and neither the standing clock nor a lost alarm can change a wait.
 */
export class Bus {
  readonly eightBit: boolean
  readonly gapUs: number
  pace: Pace
  private readonly clock: Clock
  private readonly setRs: SetMode
  private readonly oneByte = Buffer.alloc(1)
  private padTurns = 0
  private stepTurns = 0
  private clearTurns = 0

  constructor(
    readonly pins: BusPins,
    slow: boolean,
  ) {
    this.eightBit = pins.data.length === 8
    this.gapUs = slow ? SLOW_BYTE_US : BYTE_US
    this.clock = this.eightBit ? byteClock(pins) : nibbleClock(pins, Buffer.alloc(BATCH_BYTES + 1))
    this.setRs = pins.rs.setMode
  }

  async start(): Promise<void> {
    const { pins } = this
    pins.e.setMode(LOW)
    if (pins.rw) pins.rw.setMode(LOW)
    pins.rs.setMode(LOW)
    this.pace = await measurePace(pins, this.clock, this.gapUs)
    this.padTurns = this.pace.padTurns
    this.stepTurns = this.turnsFor(RESET_STEP_US)
    this.clearTurns = this.turnsFor(CLEAR_US)
    // The module's 5 V may have come later than the board's supply. A sleep can be nearly 1 ms short.
    await ds.sleep(POWER_ON_MS + 1)
  }

  /** An instruction, then bytes[from] up to bytes[to - 1] as data. */
  send(instruction: number, bytes?: Buffer, from?: number, to?: number): void {
    const { clock, setRs, oneByte, padTurns } = this
    oneByte[0] = instruction
    setRs(LOW)
    clock(oneByte, 0, 1, HIGH, padTurns)
    if (!bytes) return
    setRs(HIGH)
    clock(bytes, from, to, HIGH, padTurns)
  }

  /** One pulse of E, which on a 4-bit bus carries only the high half of `lines`. */
  pulse(rs: boolean, lines: number, waitUs: number): void {
    const { data, e } = this.pins
    this.setRs(rs ? HIGH : LOW)
    for (let line = 0; line < data.length; line++) {
      data[line].setMode(lines & (0x100 >> (data.length - line)) ? HIGH : LOW)
    }
    e.setMode(HIGH)
    e.setMode(LOW)
    this.wait(waitUs)
  }

  /**
   * The reset by instruction, then `instructions`, of which the first is the function set. A pending half byte
   * turns the first step into another instruction, at worst Home.
   */
  resync(instructions: Buffer): void {
    const { pins, clock, stepTurns, clearTurns, eightBit } = this
    const { data } = pins
    const e = pins.e.setMode
    const steps = eightBit ? 3 : 4
    // An 8-bit bus has room for the whole function set, so the line count does not change for the long wait.
    const lines = eightBit ? instructions[0] : 3
    this.setRs(LOW)
    for (let line = data.length - 1; line >= 0; line--) data[line].setMode((lines >> line) & 1 ? HIGH : LOW)
    for (let step = 0; step < steps; step++) {
      if (step === 3) data[0].setMode(LOW)
      e(HIGH)
      e(LOW)
      idle(e, step ? stepTurns : clearTurns)
    }
    clock(instructions, 0, instructions.length, HIGH, this.padTurns)
  }

  /** After Clear or Home. */
  waitLong(): void {
    idle(this.pins.e.setMode, this.clearTurns)
  }

  wait(durationUs: number): void {
    idle(this.pins.e.setMode, this.turnsFor(durationUs))
  }

  private turnsFor(durationUs: number): number {
    return Math.ceil(durationUs / this.pace.turnUs)
  }
}
