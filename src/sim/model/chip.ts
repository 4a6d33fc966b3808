import { BusInterface } from "./bus.js"
import { type CellPosition, cursorCell, type ScreenSize, visibleCodes } from "./cells.js"
import { Controller, type Memory } from "./controller.js"
import type { Operation } from "./instructions.js"
import { RW } from "./lines.js"
import { TimingRules, type Violation } from "./rules.js"
import { type Timing, TIMINGS } from "./timings.js"

export interface ChipOptions extends ScreenSize {
  /** Default: `TIMINGS.newhaven`. */
  timing?: Timing
  /** How far a measured time may fall short of the true one, as in a sampled capture. Default: 0. */
  toleranceNs?: number
  /** Execute a byte that comes too early, as a faster part would. Default: it is lost. Either way it is reported. */
  executeWhileBusy?: boolean
}

export interface ChipState {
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
}

/** One controller with its timing rules, its enable line, and the cells that it drives. */
export class Chip {
  readonly controller = new Controller()
  readonly rules: TimingRules
  readonly bus: BusInterface
  /** The enable is high, and the controller has seen it rise. */
  inPulse = false
  missPulse = false

  constructor(
    private readonly options: ChipOptions,
    /** Its bit in a set of levels. */
    readonly enable: number,
    onOperation: (operation: Operation) => void,
    onViolation: (violation: Violation) => void,
  ) {
    const { timing = TIMINGS.newhaven, toleranceNs = 0, executeWhileBusy = false } = options
    this.rules = new TimingRules(timing, toleranceNs, onViolation)
    this.bus = new BusInterface(this.controller, this.rules, executeWhileBusy, (timeNs, kind, value) =>
      onOperation({ timeNs, kind, value }),
    )
  }

  state(): ChipState {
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
    }
  }

  enableRose(timeNs: number, levels: number): void {
    this.inPulse = !this.missPulse
    this.missPulse = false
    if (!this.inPulse) return
    this.rules.enableRose(timeNs)
    this.bus.beginPulse(timeNs, levels)
  }

  enableFell(timeNs: number, levels: number): void {
    if (!this.inPulse) return
    this.inPulse = false
    this.rules.enableFell(timeNs, levels & RW ? 0 : this.bus.dataLines)
    this.bus.endPulse(timeNs, levels, false)
  }

  strayPulse(timeNs: number, levels: number): void {
    if (!this.inPulse) this.bus.beginPulse(timeNs, levels)
    this.bus.endPulse(timeNs, levels, true)
    if (this.inPulse) this.bus.beginPulse(timeNs, levels)
  }

  powerOff(): void {
    this.inPulse = false
    this.controller.reset()
    this.bus.reset()
  }
}
