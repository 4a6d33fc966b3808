import { BusInterface } from "./bus.js"
import { Controller, type Memory } from "./controller.js"
import { cursorCell, visibleCodes, type CellPosition, type ScreenSize } from "./cells.js"
import { Flag, Instruction, type Operation } from "./instructions.js"
import { allLines, E, levelOf, Line, RW, type LogicLevel } from "./lines.js"
import { TimingRules, type Violation } from "./rules.js"
import { TIMINGS, type Timing } from "./timings.js"
import { Wires, type WiringFault } from "./wires.js"

export const MAX_STORED_VIOLATIONS = 1000

export interface ModuleOptions extends ScreenSize {
  /** Default: `TIMINGS.newhaven`. */
  timing?: Timing
  /** The lines that reach the board. Default: all but R/W. */
  wired?: readonly Line[]
  /** How far a measured time may fall short of the true one, as in a sampled capture. Default: 0. */
  toleranceNs?: number
  /** Execute a byte that comes too early, as a faster part would. Default: it is lost. Either way it is reported. */
  executeWhileBusy?: boolean
}

export interface ModuleState {
  columns: number
  rows: number
  /** The code behind each cell, also with the display off. */
  visible: number[][]
  cgram: number[]
  display: boolean
  cursor: boolean
  blink: boolean
  addressCounter: number
  addressTarget: Memory
  increment: boolean
  autoShift: boolean
  shiftLeft: number
  busWidth: 4 | 8
  lines: 1 | 2
  tallFont: boolean
  /** Where the address counter points, whether or not a cursor is shown; null if that is off the screen. */
  cursorCell: CellPosition | null
  violations: Violation[]
}

/** An HD44780 module as seen from its pins, powered on at time 0. Times must not run backwards. */
export class SimulatedModule {
  /** The levels at the module's own pins, so with faults and with what it drives on a read. */
  onEdge?: (timeNs: number, line: Line, level: LogicLevel) => void
  onOperation?: (operation: Operation) => void
  onViolation?: (violation: Violation) => void

  readonly wired: readonly Line[]
  /** The first `MAX_STORED_VIOLATIONS` of `violationCount`. */
  readonly violations: Violation[] = []
  violationCount = 0
  /** The pulses that the board has completed. */
  enablePulses = 0

  private readonly controller = new Controller()
  private readonly wires: Wires
  private readonly rules: TimingRules
  private readonly bus: BusInterface
  private levels: number
  private powered = true
  private pulseNoticed = false
  private missPulse = false
  private garbageSeed = 1

  constructor(private readonly options: ModuleOptions) {
    this.wired = options.wired ?? allLines.filter((line) => line !== Line.rw)
    this.wires = new Wires(this.wired)
    this.levels = this.wires.levelsAtModule()
    this.rules = new TimingRules(
      options.timing ?? TIMINGS.newhaven,
      options.toleranceNs ?? 0,
      (violation) => {
        if (this.violationCount++ < MAX_STORED_VIOLATIONS) this.violations.push(violation)
        this.onViolation?.(violation)
      },
    )
    this.bus = new BusInterface(
      this.controller,
      this.rules,
      options.executeWhileBusy ?? false,
      (timeNs, kind, value) => this.onOperation?.({ timeNs, kind, value }),
    )
  }

  /** Indexed by address. */
  get ddram(): Readonly<Uint8Array> {
    return this.controller.ddram
  }

  get cgram(): Readonly<Uint8Array> {
    return this.controller.cgram
  }

  get busWidth(): 4 | 8 {
    return this.controller.busWidth
  }

  /** Affects `readLine` at once, and the module's pins from the next `setLine`. */
  get wiringFault(): WiringFault | undefined {
    return this.wires.fault
  }

  set wiringFault(fault: WiringFault | undefined) {
    this.wires.fault = fault
  }

  /** The board drives a line, or with `undefined` releases it. Soak tests need this path free of allocation. */
  setLine(timeNs: number, line: Line, level: LogicLevel | undefined): void {
    this.wires.driveFromBoard(line, level)
    this.settle(timeNs)
  }

  /** What the module's side does to the board's pin: `undefined` when nothing holds it. */
  readLine(line: Line): LogicLevel | undefined {
    return this.wires.levelAtBoard(line, this.powered)
  }

  /** The level at the module's own pin, as `onEdge` reports it. */
  pinLevel(line: Line): LogicLevel {
    return levelOf(this.levels, line)
  }

  state(): ModuleState {
    const { controller, options: size } = this
    return {
      columns: size.columns,
      rows: size.rows,
      visible: visibleCodes(size, controller),
      cgram: [...controller.cgram],
      display: controller.display,
      cursor: controller.cursor,
      blink: controller.blink,
      addressCounter: controller.addressCounter,
      addressTarget: controller.addressTarget,
      increment: controller.increment,
      autoShift: controller.autoShift,
      shiftLeft: controller.shiftLeft,
      busWidth: controller.busWidth,
      lines: controller.lines,
      tallFont: controller.tallFont,
      cursorCell: cursorCell(size, controller),
      violations: [...this.violations],
    }
  }

  /** Noise on E: the controller takes the other lines as they stand, once more than the board meant. */
  strayPulse(timeNs: number): void {
    if (!this.powered) return
    const level = this.pinLevel(Line.e)
    this.onEdge?.(timeNs, Line.e, level ? 0 : 1)
    this.onEdge?.(timeNs + 1, Line.e, level)
    if (!this.pulseNoticed) this.bus.beginPulse(timeNs, this.levels)
    this.bus.endPulse(timeNs, this.levels, true)
    if (this.pulseNoticed) this.bus.beginPulse(timeNs, this.levels)
  }

  missNextPulse(): void {
    this.missPulse = true
  }

  corrupt(memory: Memory, address: number, value: number): void {
    this.controller[memory][address] = value
  }

  powerOff(timeNs: number): void {
    this.powered = this.pulseNoticed = false
    this.controller.reset()
    this.bus.reset()
    this.settle(timeNs)
  }

  /** The controller is busy for `powerOnNs`, and CGRAM holds garbage that is the same in every run. */
  powerOn(timeNs: number): void {
    this.powerOff(timeNs)
    this.powered = true
    this.rules.powerOn(timeNs)
    for (let address = 0; address < this.cgram.length; address++) {
      this.garbageSeed = (this.garbageSeed * 75 + 74) % 65537
      this.controller.cgram[address] = this.garbageSeed
    }
  }

  /** For a capture that begins after start-up: the display is on, and no wait after power-on applies. */
  assumeRunning(mode: { busWidth: 4 | 8; lines: 1 | 2; midByte: boolean }): void {
    const flags = (mode.busWidth === 8 ? Flag.DL : 0) | (mode.lines === 2 ? Flag.N : 0)
    this.controller.execute(Instruction.functionSet | flags)
    this.controller.execute(Instruction.displayControl | Flag.D)
    this.rules.assumeLongPowered()
    if (mode.midByte) this.bus.skipNibble()
  }

  /** For a capture in which the real part has answered that it is no longer busy. */
  assumeReady(): void {
    this.rules.assumeReady()
  }

  private settle(timeNs: number): void {
    const { wires } = this
    let levels = wires.levelsAtModule()
    if (this.levels & ~levels & E) this.enableFell(timeNs)
    if (levels & ~this.levels & E) this.enableRose(timeNs, levels)

    const replying = this.pulseNoticed && (levels & RW) !== 0
    wires.driveFromModule(replying ? this.bus.dataLines : 0, this.bus.output)
    if (replying && wires.isContended()) this.rules.contention(timeNs)

    levels = wires.levelsAtModule()
    const changed = levels ^ this.levels
    this.levels = levels
    if (this.powered) this.rules.linesChanged(timeNs, changed & ~E)
    if (!this.onEdge) return
    for (let rest = changed; rest; rest &= rest - 1) {
      const line = (31 - Math.clz32(rest & -rest)) as Line
      this.onEdge(timeNs, line, levelOf(levels, line))
    }
  }

  private enableRose(timeNs: number, levels: number): void {
    this.pulseNoticed = this.powered && !this.missPulse
    this.missPulse = false
    if (!this.pulseNoticed) return
    this.rules.enableRose(timeNs)
    this.bus.beginPulse(timeNs, levels)
  }

  private enableFell(timeNs: number): void {
    this.enablePulses++
    if (!this.pulseNoticed) return
    this.pulseNoticed = false
    this.rules.enableFell(timeNs, this.levels & RW ? 0 : this.bus.dataLines)
    this.bus.endPulse(timeNs, this.levels, false)
  }
}
