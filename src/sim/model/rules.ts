import { describeDuration } from "./describe.js"
import { Instruction, instructionOf, isEightBitFunctionSet, type OperationKind } from "./instructions.js"
import { HIGH_NIBBLE, LOW_NIBBLE, RS, RW } from "./lines.js"
import type { Timing } from "./timings.js"

/** What each rule measures, as the words that go before the measured time. */
const MEASURES = {
  "power-on-wait": "The time from power-on to this byte is",
  "reset-wait": "The pause between two function sets of the reset by instruction is",
  "write-while-busy": "The pause between the previous byte and this write is",
  "read-while-busy": "The pause between the previous byte and this read is",
  "enable-pulse-width": "E is high for",
  "enable-cycle": "The time from one rise of E to the next is",
  "address-setup": "Before E rises, RS and R/W are steady for",
  "address-hold": "After E falls, RS and R/W are held for",
  "data-setup": "Before E falls, the data lines are steady for",
  "data-hold": "After E falls, the data lines are held for",
  "bus-contention": "The board and the module both drive the data lines for",
}

/** The last is judged in captures only, and measures no time. */
export type Rule = TimingRule | "no-such-address"
type TimingRule = keyof typeof MEASURES

export interface Violation {
  rule: Rule
  /** The edge that broke the rule. */
  timeNs: number
  eRiseNs: number
  eFallNs: number
  measuredNs: number
  /** A minimum, but for bus-contention, where it is 0: none is allowed. */
  requiredNs: number
  detail: string
  /** On a 40x4 only, as in an `Operation`. */
  half?: number
}

const NEVER = -Infinity

/** Watches the edges and the executed bytes, knows when the controller is busy, and reports broken rules. */
export class TimingRules {
  private poweredAtNs = 0
  private riseNs = NEVER
  private previousRiseNs = NEVER
  private fallNs = NEVER
  private addressChangeNs = NEVER
  private highNibbleChangeNs = NEVER
  private lowNibbleChangeNs = NEVER
  private contentionSinceNs = NEVER
  /** The lines whose first change after the last fall is still to be timed. */
  private heldLines = 0
  private byteEndNs = NEVER
  private executionNs = 0
  /** The 8-bit function sets in a row since power-on, or Infinity once anything else has run. */
  private resetSteps = 0

  constructor(
    private readonly timing: Timing,
    private readonly toleranceNs: number,
    private readonly report: (violation: Violation) => void,
  ) {}

  powerOn(timeNs: number): void {
    this.poweredAtNs = timeNs
    this.riseNs = this.byteEndNs = this.contentionSinceNs = NEVER
    this.heldLines = this.resetSteps = 0
  }

  assumeLongPowered(): void {
    this.poweredAtNs = NEVER
    this.resetSteps = Infinity
  }

  assumeReady(): void {
    this.byteEndNs = NEVER
  }

  isBusy(timeNs: number): boolean {
    return timeNs - this.poweredAtNs < this.timing.powerOnNs || timeNs - this.byteEndNs < this.executionNs
  }

  linesChanged(timeNs: number, lines: number): void {
    if (lines & (RS | RW)) this.addressChangeNs = timeNs
    if (lines & HIGH_NIBBLE) this.highNibbleChangeNs = timeNs
    if (lines & LOW_NIBBLE) this.lowNibbleChangeNs = timeNs

    const held = lines & this.heldLines
    if (held & (RS | RW)) {
      this.heldLines &= ~(RS | RW)
      this.require("address-hold", timeNs, timeNs - this.fallNs, this.timing.addressHoldNs)
    }
    if (held & ~(RS | RW)) {
      this.heldLines &= RS | RW
      this.require("data-hold", timeNs, timeNs - this.fallNs, this.timing.dataHoldNs)
    }
  }

  contention(timeNs: number): void {
    if (this.contentionSinceNs === NEVER) this.contentionSinceNs = timeNs
  }

  enableRose(timeNs: number): void {
    this.previousRiseNs = this.riseNs
    // E that is high as the power comes has made no edge to measure from.
    this.riseNs = timeNs > Math.max(this.poweredAtNs, 0) ? timeNs : NEVER
    this.heldLines = 0
  }

  /** `latchedLines` are the data lines that the controller takes in: none on a read. */
  enableFell(timeNs: number, latchedLines: number): void {
    const { timing, riseNs } = this
    this.fallNs = timeNs
    this.heldLines = latchedLines | RS | RW

    if (riseNs !== NEVER) {
      this.require("enable-pulse-width", timeNs, timeNs - riseNs, timing.enableHighNs)
      this.require("enable-cycle", riseNs, riseNs - this.previousRiseNs, timing.enableCycleNs)
      const addressNs = this.addressChangeNs
      this.require("address-setup", Math.max(riseNs, addressNs), riseNs - addressNs, timing.addressSetupNs)
    }
    if (latchedLines) {
      const lowNs = latchedLines & LOW_NIBBLE ? this.lowNibbleChangeNs : NEVER
      const steadyNs = timeNs - Math.max(this.highNibbleChangeNs, lowNs)
      this.require("data-setup", timeNs, steadyNs, timing.dataSetupNs)
    }
    if (this.contentionSinceNs !== NEVER) {
      this.violate("bus-contention", this.contentionSinceNs, timeNs - this.contentionSinceNs, 0)
      this.contentionSinceNs = NEVER
    }
  }

  /** Judges the pulse that has just ended as the first of a byte. False if the controller was busy. */
  byteBegan(kind: OperationKind, levels: number): boolean {
    if (kind === "status") return true
    const startNs = this.startNs()
    const pauseNs = startNs - this.byteEndNs
    const rule = kind === "read" ? "read-while-busy" : "write-while-busy"
    const ready =
      this.require("power-on-wait", startNs, startNs - this.poweredAtNs, this.timing.powerOnNs) &&
      this.require(rule, startNs, pauseNs, this.executionNs)

    if (kind === "instruction" && isEightBitFunctionSet(levels & HIGH_NIBBLE)) {
      // A lost function set counts too, or the waits after it would be checked against the wrong limits.
      const step = this.resetSteps++
      if (ready && (step === 1 || step === 2)) {
        this.require("reset-wait", startNs, pauseNs, this.timing.resetWaitsNs[step - 1])
      }
    }
    return ready
  }

  byteExecuted(timeNs: number, kind: OperationKind, value: number): void {
    if (kind === "status") return
    const instruction = kind === "instruction" ? instructionOf(value) : Instruction.none
    const isLong = instruction === Instruction.clear || instruction === Instruction.home
    this.byteEndNs = timeNs
    this.executionNs = isLong ? this.timing.clearNs : this.timing.byteNs
    if (kind !== "instruction" || !isEightBitFunctionSet(value)) this.resetSteps = Infinity
  }

  private startNs(): number {
    return this.riseNs === NEVER ? this.fallNs : this.riseNs
  }

  private require(rule: TimingRule, timeNs: number, measuredNs: number, requiredNs: number): boolean {
    if (measuredNs + this.toleranceNs >= requiredNs) return true
    this.violate(rule, timeNs, measuredNs, requiredNs)
    return false
  }

  private violate(rule: TimingRule, timeNs: number, measuredNs: number, requiredNs: number): void {
    const minimum = requiredNs > 0 ? `; the minimum is ${describeDuration(requiredNs)}` : ""
    const detail =
      rule === "address-setup" && measuredNs < 0
        ? "RS or R/W changes while E is high"
        : `${MEASURES[rule]} ${describeDuration(measuredNs)}${minimum}`
    this.report({
      rule,
      timeNs,
      eRiseNs: this.startNs(),
      eFallNs: this.fallNs,
      measuredNs,
      requiredNs,
      detail,
    })
  }
}
