import * as ds from "@devicescript/core"
import { backpackLayout, type BackpackType } from "../../../shared/backpacks.js"
import { BusFault } from "../../../shared/protocol.js"
import type { Dimmer } from "../../lights/dimmers.js"
import { quicken } from "../../runtime/quicken.js"
import { type Bus, type BusReader, CLEAR_US, POWER_ON_MS, RESET_STEP_US } from "../bus.js"
import { answers, type I2c, NOTHING } from "./i2c.js"
import type { I2cLines } from "./lines.js"
import { Port, Register } from "./port.js"
import { answering, report, search } from "./search.js"

export interface BackpackOptions {
  type: BackpackType
  /** Default: the one backpack that answers. */
  address?: number
  /** As given to `configureHardware`, and never less: the waits are counted in its periods. Default: 100. */
  khz?: number
  /** Without it, a line that is held low stops the board until it is free. */
  lines?: I2cLines
}

/** Keeps the MCP23008 from moving on to the next register after each byte. */
const SEQOP = 0x20

/** The module behind an I²C port expander. It is also the switch of the backlight. */
export class BackpackBus implements Bus, Dimmer {
  readonly eightBit = false
  readonly dimmable = false
  readonly reader: BusReader | undefined = undefined
  readonly burstBytes = 256
  readonly byteUs: number
  fault: Buffer | undefined = undefined
  private readonly port: Port
  private readonly lines: I2cLines | undefined
  /** What is written to get the state of the port in `reply`. */
  private readonly question: Buffer
  private readonly reply = Buffer.alloc(1)
  /** The bits of `reply` that a loss of power changes, less any that do not read back as they were written. */
  private telling = 0
  private address = 0
  /** The expander has been set up, and has not been found changed since. Until then, what is sent is dropped. */
  private isReady = false

  constructor(
    private readonly options: BackpackOptions,
    executionUs: number,
  ) {
    const port = (this.port = new Port(backpackLayout(options.type), options.khz || 100, executionUs))
    this.byteUs = port.writesPerByte * port.writeUs
    this.lines = options.lines
    this.question = port.hasRegisters ? Buffer.from([Register.OLAT]) : NOTHING
    quicken(this, ["send", "transmit", "isIntact"])
  }

  async start(): Promise<void> {
    if (this.lines) await this.lines.start()
    this.watch()
    // The clock has stood still during the search, and a sleep can be nearly 1 ms short.
    await ds.sleep(0)
    await ds.sleep(POWER_ON_MS + 1)
  }

  watch(): boolean {
    if (this.isIntact()) return false
    const found = this.look()
    this.address = found[1]
    this.fault = found[0] ? found : undefined
    return !this.fault
  }

  survey(): Buffer {
    const found = this.isIntact() ? report(BusFault.None, this.address, []) : this.look()
    return report(found[0], found[1], found[0] >= BusFault.SdaLow ? [] : answering(0x08, 0x77))
  }

  send(instruction: number, bytes?: Buffer, from?: number, to?: number): void {
    if (this.isReady) this.transmit(this.port.run(instruction, bytes, from, bytes ? to - from : 0))
  }

  /** A pending half byte turns the first step into another instruction, at worst Home. */
  resync(functionSet: number): void {
    if (this.isReady) this.configure()
    else if (!this.fault) this.setUp()
    for (let step = 0; step < 4 && this.isReady; step++) {
      this.transmit(this.port.nibble(step < 3 ? 3 : 2, step ? RESET_STEP_US : CLEAR_US))
    }
    this.send(functionSet)
  }

  wait(durationUs: number): void {
    if (this.isReady) this.transmit(this.port.pause(durationUs))
    // A call that nothing answers takes a little longer than a write.
    for (let leftUs = durationUs; !this.isReady && leftUs > 0; leftUs -= this.port.writeUs) {
      if (!this.lineFault()) answers(this.address || 0x27, this.reply)
    }
  }

  set(level: number): void {
    this.port.setBacklight(level > 0)
    if (this.isReady) this.transmit(this.port.idle(0))
  }

  private look(): Buffer {
    const fault = this.lineFault()
    const configured = this.options.address || 0
    return fault ? report(fault, configured, []) : search(this.port, configured)
  }

  private lineFault(): BusFault {
    return this.lines ? this.lines.fault() : BusFault.None
  }

  /** It may end a pulse that a power-on or a reset of the board has left open, so the module must be past its own start. */
  private setUp(): void {
    const { port, question, reply } = this
    const failed =
      this.lineFault() ||
      this.exchange(question, reply) ||
      (port.hasRegisters && this.exchange(Buffer.from([Register.IOCON, SEQOP]))) ||
      this.exchange(port.settling(reply[0])) ||
      this.exchange(question, reply)
    if (failed) return this.lose()
    // An MCP23008 comes back with its latch all low, and a PCF8574 with E and R/W high.
    const changing = port.hasRegisters ? port.data : ~(port.data | port.backlight | port.rs)
    this.telling = changing & ~(reply[0] ^ port.resting)
    this.isReady = true
    this.configure()
    this.wait(CLEAR_US)
  }

  /** Each repair does this again, since noise on the bus can reach any register. */
  private configure(): void {
    if (!this.port.hasRegisters) return
    this.transmit(Buffer.from([Register.IOCON, SEQOP]))
    this.transmit(Buffer.from([Register.IODIR, 0]))
  }

  /** The check comes before each write, since a write would hide that the expander has been without power. */
  private transmit(writes: Buffer): void {
    if (this.isIntact() && (ds as unknown as I2c)._i2cTransaction(this.address, writes, undefined))
      this.lose()
  }

  private isIntact(): boolean {
    if (!this.isReady) return false
    const { lines, reply } = this
    if (
      (lines && lines.fault()) ||
      (ds as unknown as I2c)._i2cTransaction(this.address, this.question, reply) ||
      (reply[0] ^ this.port.resting) & this.telling
    ) {
      this.lose()
    }
    return this.isReady
  }

  private exchange(write: Buffer, read?: Buffer): number {
    return (ds as unknown as I2c)._i2cTransaction(this.address, write, read)
  }

  private lose(): void {
    this.isReady = false
    this.fault = report(this.lineFault() || BusFault.NoAnswer, this.address, [])
  }
}
