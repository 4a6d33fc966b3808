import { randomBytes } from "node:crypto"
import { type Config, loadConfig } from "../host/config/index.js"
import { LcdError, refuse } from "../host/errors.js"
import { stockProgram } from "../tools/image/program.js"
import { type Clock, sleep } from "../host/link/clock.js"
import type { Endpoint, Port, PortListener } from "../host/link/port.js"
import { Harness, linesByGpio } from "./harness.js"
import { backpackLines, SimulatedBackpack } from "./i2c/backpack.js"
import type { I2cBus } from "./i2c/bus.js"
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

export interface KeyOptions {
  /** For how long the contact chatters after it is moved. Default: 0. */
  bounceMs?: number
}

const DEFAULT_PIN_WRITE_NS = 18_000
/** Below this, the firmware's waits take more steps than the runtime allows between two sleeps. */
const MIN_PIN_WRITE_NS = 1000
const MAX_LOG_LINES = 200
/** How long a quick finger holds a key, and then stays off it. */
const PRESS_MS = 100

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
  /** Attach further devices here, such as a sensor for a program. */
  readonly i2c: I2cBus
  /** Absent on the parallel bus. */
  readonly backpack: SimulatedBackpack | undefined
  readonly machine: Machine
  readonly clock: Clock
  /** The runtime's newest log lines. */
  readonly log: string[] = []
  /** Hears each of them as it is written. */
  onLog?: (line: string) => void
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
    const { backpack } = config
    this.module = new SimulatedModule({
      ...config.module,
      timing: config.timing === "slow" ? TIMINGS.slow : TIMINGS.slowest,
      wired: [...(backpack ? backpackLines(backpack.type).keys() : linesByGpio(config.pins).values())],
    })
    this.harness = new Harness(config.pins, this.module)
    this.i2c = this.harness.i2c
    this.backpack = backpack && new SimulatedBackpack(backpack, this.module, this.i2c, () => this.nowNs)
    options.prepare?.(this.module)
    const { pinWriteNs = DEFAULT_PIN_WRITE_NS } = options
    if (!(pinWriteNs >= MIN_PIN_WRITE_NS && pinWriteNs <= 100_000)) {
      refuse(`A pin write must cost from ${MIN_PIN_WRITE_NS / 1000} to 100 µs.`)
    }
    const inVm: MachineFactory = (surroundings) =>
      new VmMachine(surroundings, {
        bytecode: options.program ?? stockProgram(config, "vm"),
        pinWriteNs,
        khz: backpack?.khz,
      })
    this.machine = (options.machine ?? inVm)({
      harness: this.harness,
      boardId: this.id,
      startNs: (options.bootAtMs ?? 0) * 1e6,
      serial: (bytes) => this.output.push(bytes),
      hasHost: () => this.listeners.size > 0,
      log: (line) => {
        if (this.log.push(line) > MAX_LOG_LINES) this.log.shift()
        this.onLog?.(line)
      },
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
    const isPowered = this.config.module.backlight && (this.backpack?.isLit ?? true)
    return isPowered ? this.harness.backlight(this.nowNs) : 0
  }

  /** Holds a key down or lets it go. `pins.button` is the key "button". */
  setKey(name: string, isDown: boolean, { bounceMs = 0 }: KeyOptions = {}): void {
    const { keys } = this.harness
    const known =
      keys.size > 0 ? `It has ${[...keys.keys()].join(", ")}` : 'Add it under "pins": { "keys": … }'
    const key = keys.get(name) ?? refuse(`The board has no key "${name}". ${known}.`)
    key.set(this.nowNs, isDown, bounceMs)
  }

  /** Presses a key and lets it go, and lets the time pass that the firmware needs to see both. */
  async press(name: string, options: KeyOptions & { holdMs?: number } = {}): Promise<void> {
    const { bounceMs = 0, holdMs = PRESS_MS } = options
    if (!(holdMs >= 0 && holdMs < Infinity)) refuse("holdMs must be a time of 0 or more.")
    this.setKey(name, true, options)
    await this.run(bounceMs + holdMs)
    this.setKey(name, false, options)
    await this.run(bounceMs + PRESS_MS)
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
    if (this.backpack) this.backpack.powerCycle()
    else this.module.powerOn(this.nowNs)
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
