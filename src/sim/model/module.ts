import { controllerCount } from "./cells.js"
import { Chip, type ChipOptions, type ChipState } from "./chip.js"
import type { Memory } from "./controller.js"
import { Flag, Instruction, type Operation } from "./instructions.js"
import { allLines, ENABLE_LINES, ENABLES, levelOf, Line, RW, type LogicLevel } from "./lines.js"
import type { Violation } from "./rules.js"
import { Wires, type WiringFault } from "./wires.js"

export const MAX_STORED_VIOLATIONS = 1000

export interface ModuleOptions extends ChipOptions {
  /** The lines that reach the board. Default: all but R/W. */
  wired?: readonly Line[]
}

export interface ModuleState extends ChipState {
  /**
   * On a 40x4 only: each controller as a 40x2. Beside it, `visible` has all four rows and `cgram` both memories, one
   * after the other. The rest is that of the half that shows a cursor, or else of the first.
   */
  halves?: ChipState[]
  violations: Violation[]
}

/**
 * An HD44780 module as seen from its pins, powered on at time 0. Times must not run backwards.
 * A 40x4 has two controllers, which share every line but the enable: `half` 0 has rows 0 and 1, and 1 the others.
 */
export class SimulatedModule {
  /** The levels at the module's own pins, so with faults and with what it drives on a read. */
  onEdge?: (timeNs: number, line: Line, level: LogicLevel) => void
  onOperation?: (operation: Operation) => void
  onViolation?: (violation: Violation) => void

  readonly wired: readonly Line[]
  /** The first `MAX_STORED_VIOLATIONS` of `violationCount`, in the order of their times. */
  readonly violations: Violation[] = []
  violationCount = 0
  /** The pulses that the board has completed. */
  enablePulses = 0

  private readonly chips: Chip[]
  private readonly wires: Wires
  private levels: number
  private powered = true
  private garbageSeed = 1

  constructor(options: ModuleOptions) {
    const count = controllerCount(options)
    const wired = options.wired ?? allLines.filter((line) => line !== Line.rw)
    this.wired = wired.filter((line) => line !== Line.e2 || count > 1)
    this.wires = new Wires(this.wired)
    this.levels = this.wires.levelsAtModule()
    this.chips = ENABLE_LINES.slice(0, count).map((enable, half) => {
      const tagged = <Event>(event: Event): Event => (count > 1 ? { ...event, half } : event)
      return new Chip(
        { ...options, rows: options.rows / count },
        1 << enable,
        (operation) => this.onOperation?.(tagged(operation)),
        (violation) => this.report(tagged(violation)),
      )
    })
  }

  /** Indexed by address. On a 40x4 this and the next two are the first controller's. */
  get ddram(): Readonly<Uint8Array> {
    return this.chips[0].controller.ddram
  }

  get cgram(): Readonly<Uint8Array> {
    return this.chips[0].controller.cgram
  }

  get busWidth(): 4 | 8 {
    return this.chips[0].controller.busWidth
  }

  /** The registers and memories of each controller. */
  get controllers(): Readonly<Chip["controller"]>[] {
    return this.chips.map(({ controller }) => controller)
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
    const halves = this.chips.map((chip) => chip.state())
    const violations = [...this.violations]
    if (halves.length === 1) return { ...halves[0], violations }
    const [upper, lower] = halves
    const leading = halves.find(({ cursor, blink }) => cursor || blink) ?? upper
    const cell = leading.cursorCell
    return {
      ...leading,
      rows: upper.rows + lower.rows,
      visible: [...upper.visible, ...lower.visible],
      cgram: [...upper.cgram, ...lower.cgram],
      display: upper.display || lower.display,
      cursorCell: cell && { ...cell, row: cell.row + (leading === lower ? upper.rows : 0) },
      halves,
      violations,
    }
  }

  /** Noise on E: the controller takes the other lines as they stand, once more than the board meant. */
  strayPulse(timeNs: number, half = 0): void {
    if (!this.powered) return
    const line = ENABLE_LINES[half]
    const level = this.pinLevel(line)
    this.onEdge?.(timeNs, line, level ? 0 : 1)
    this.onEdge?.(timeNs + 1, line, level)
    this.chips[half].strayPulse(timeNs, this.levels)
  }

  missNextPulse(half = 0): void {
    this.chips[half].missPulse = true
  }

  corrupt(memory: Memory, address: number, value: number, half = 0): void {
    this.chips[half].controller[memory][address] = value
  }

  powerOff(timeNs: number): void {
    this.powered = false
    for (const chip of this.chips) chip.powerOff()
    this.settle(timeNs)
  }

  /** The controller is busy for `powerOnNs`, and CGRAM holds garbage that is the same in every run. */
  powerOn(timeNs: number): void {
    this.powerOff(timeNs)
    this.powered = true
    for (const { rules, controller } of this.chips) {
      rules.powerOn(timeNs)
      controller.cgram.set(
        controller.cgram.map(() => (this.garbageSeed = (this.garbageSeed * 75 + 74) % 65537)),
      )
    }
  }

  /** For a capture that begins after start-up: the display is on, and no wait after power-on applies. */
  assumeRunning(mode: { busWidth: 4 | 8; lines: 1 | 2; midByte: boolean }, half = 0): void {
    const { controller, rules, bus } = this.chips[half]
    const flags = (mode.busWidth === 8 ? Flag.DL : 0) | (mode.lines === 2 ? Flag.N : 0)
    controller.execute(Instruction.functionSet | flags)
    controller.execute(Instruction.displayControl | Flag.D)
    rules.assumeLongPowered()
    if (mode.midByte) bus.skipNibble()
  }

  /** For a capture in which the real part has answered that it is no longer busy. */
  assumeReady(half = 0): void {
    this.chips[half].rules.assumeReady()
  }

  /** A pulse is judged when it ends, so a violation may be earlier than the one before it. */
  report(violation: Violation): void {
    const { violations } = this
    this.violationCount++
    violations.splice(violations.findLastIndex(({ timeNs }) => timeNs <= violation.timeNs) + 1, 0, violation)
    violations.splice(MAX_STORED_VIOLATIONS)
    this.onViolation?.(violation)
  }

  private settle(timeNs: number): void {
    const { wires, chips } = this
    let levels = wires.levelsAtModule()
    let replier: Chip | undefined
    let repliers = 0
    for (const chip of chips) {
      if (this.levels & ~levels & chip.enable) {
        this.enablePulses++
        chip.enableFell(timeNs, this.levels)
      }
      if (levels & ~this.levels & chip.enable && this.powered) chip.enableRose(timeNs, levels)
      if (chip.inPulse && levels & RW) {
        replier = chip
        repliers++
      }
    }
    wires.driveFromModule(replier?.bus.dataLines ?? 0, replier?.bus.output ?? 0)
    if (replier && (repliers > 1 || wires.isContended())) replier.rules.contention(timeNs)

    levels = wires.levelsAtModule()
    const changed = levels ^ this.levels
    this.levels = levels
    if (this.powered) for (const { rules } of chips) rules.linesChanged(timeNs, changed & ~ENABLES)
    if (!this.onEdge) return
    for (let rest = changed; rest; rest &= rest - 1) {
      const line = (31 - Math.clz32(rest & -rest)) as Line
      this.onEdge(timeNs, line, levelOf(levels, line))
    }
  }
}
