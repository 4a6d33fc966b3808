import { randomBytes } from "node:crypto"
import { type Config, loadConfig } from "../host/config/index.js"
import { LcdError, refuse } from "../host/errors.js"
import { stockProgram } from "../tools/image/program.js"
import { type Clock, sleep } from "../host/link/clock.js"
import type { Endpoint, Port, PortListener } from "../host/link/port.js"
import { Harness, linesByGpio } from "./harness.js"
import type { Machine, MachineFactory } from "./machine.js"
import { SimulatedModule } from "./model/module.js"
import { TIMINGS } from "./model/timings.js"
import { Pump } from "./pump.js"
import { VmMachine } from "./vm/machine.js"

export interface BoardOptions {
  /** Default: devicescript.json, or a 24x2 on a Pico. */
  config?: Config
  /** What a pin write costs in the VM. Default: 18000, at which a byte takes about as long as on an RP2040. */
  pinWriteNs?: number
  /** Bytecode for the VM, in place of the stock firmware. */
  program?: Uint8Array
  /** In place of the VM. */
  machine?: MachineFactory
  /** Sixteen hexadecimal digits. Default: random. */
  id?: string
  /** Sees the module before the board is powered, and may drive its pins until `bootAtMs`. */
  prepare?: (module: SimulatedModule) => void
  /** How long after the module the board gets power. Default: 0. */
  bootAtMs?: number
}

const DEFAULT_PIN_WRITE_NS = 18_000
/** Below this, the firmware's waits take more steps than the runtime allows between two sleeps. */
const MIN_PIN_WRITE_NS = 1000
const MAX_LOG_LINES = 200

/**
 * A board with its module, running the compiled firmware. Give it to `connect` as the port. Its time passes only
 * while something waits for it, and then as fast as it can, unless `startRealTime` is called.
 */
export class SimulatedBoard implements Endpoint {
  name = "sim"
  readonly id: string
  readonly config: Config
  readonly module: SimulatedModule
  readonly harness: Harness
  readonly machine: Machine
  readonly clock: Clock
  /** The runtime's newest log lines. */
  readonly log: string[] = []
  readonly panics: string[] = []
  private readonly pump: Pump
  private readonly listeners = new Set<PortListener>()
  private owner: PortListener | undefined
  private output: Uint8Array[] = []
  private isPlugged = true
  private mustBoot = true

  constructor(options: BoardOptions = {}) {
    const config = (this.config = options.config ?? loadConfig())
    this.id = options.id ?? randomBytes(8).toString("hex")
    this.module = new SimulatedModule({
      ...config.module,
      timing: config.timing === "slow" ? TIMINGS.slow : TIMINGS.slowest,
      wired: [...linesByGpio(config.pins).values()],
    })
    this.harness = new Harness(config.pins, this.module)
    options.prepare?.(this.module)
    const { pinWriteNs = DEFAULT_PIN_WRITE_NS } = options
    if (!(pinWriteNs >= MIN_PIN_WRITE_NS && pinWriteNs <= 100_000)) {
      refuse(`A pin write must cost from ${MIN_PIN_WRITE_NS / 1000} to 100 µs.`)
    }
    const inVm: MachineFactory = (surroundings) =>
      new VmMachine(surroundings, { bytecode: options.program ?? stockProgram(config, "vm"), pinWriteNs })
    this.machine = (options.machine ?? inVm)({
      harness: this.harness,
      boardId: this.id,
      startNs: (options.bootAtMs ?? 0) * 1e6,
      serial: (bytes) => this.output.push(bytes),
      log: (line) => void (this.log.push(line) > MAX_LOG_LINES && this.log.shift()),
      panic: (reason) => this.panics.push(reason),
    })
    this.pump = new Pump(
      () => this.nowNs / 1e6,
      (timeNs) => this.advance(timeNs),
    )
    this.clock = this.pump.clock
  }

  get nowNs(): number {
    return this.machine.nowNs
  }

  /** From 0 to 1. */
  get backlight(): number {
    return this.config.module.backlight ? this.harness.backlight(this.nowNs) : 0
  }

  /** Lets this much of the board's time pass. */
  run(durationMs: number): Promise<void> {
    return sleep(this.clock, durationMs)
  }

  /** From now on the board keeps step with the wall clock, and keeps the process alive until `stopRealTime`. */
  startRealTime(): void {
    this.pump.startRealTime()
  }

  stopRealTime(): void {
    this.pump.stopRealTime()
  }

  /** One client at a time, as on a serial port. */
  open(listener: PortListener): Promise<Port> {
    if (this.owner && this.listeners.has(this.owner)) {
      return Promise.reject(new LcdError("port-busy", `${this.name} is in use by another client.`))
    }
    this.owner = listener
    return this.join(listener)
  }

  /** A second connection beside the port's owner, like another device on a Jacdac bus. */
  shared(): Endpoint {
    return { name: this.name, clock: this.clock, open: (listener) => this.join(listener) }
  }

  /** Pulls the data cable. The board keeps its power. */
  unplug(): void {
    const listeners = [...this.listeners]
    this.isPlugged = false
    this.listeners.clear()
    for (const listener of listeners) listener.lost()
  }

  plugIn(): void {
    this.isPlugged = true
  }

  /** Resets the processor alone, as behind a USB serial adapter: the port stays, and so does the module's state. */
  reset(): void {
    this.mustBoot = true
  }

  /** Board and module lose everything but flash, and the port goes and comes back. */
  powerCycle(): void {
    this.unplug()
    this.module.powerOff(this.nowNs)
    this.harness.releaseAll(this.nowNs)
    this.module.powerOn(this.nowNs)
    this.reset()
    this.plugIn()
  }

  private join(listener: PortListener): Promise<Port> {
    if (!this.isPlugged) return Promise.reject(new LcdError("no-display", `${this.name} is not plugged in.`))
    this.listeners.add(listener)
    return Promise.resolve({
      write: (bytes) => {
        if (!this.listeners.has(listener) || this.mustBoot) return
        this.machine.receive(bytes)
        this.pump.wake()
      },
      close: () => Promise.resolve(void this.listeners.delete(listener)),
    })
  }

  private async advance(timeNs: number): Promise<void> {
    if (this.mustBoot || this.machine.wantsReset) {
      this.mustBoot = true
      this.harness.releaseAll(this.nowNs)
      await this.machine.boot()
      this.mustBoot = false
    }
    this.machine.runUntil(timeNs)
    for (const bytes of this.output.splice(0))
      for (const listener of [...this.listeners]) listener.data(bytes)
  }
}
