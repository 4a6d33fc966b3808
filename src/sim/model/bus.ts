import type { Controller } from "./controller.js"
import { Flag, type OperationKind } from "./instructions.js"
import { DATA, HIGH_NIBBLE, RS, RW } from "./lines.js"
import type { TimingRules } from "./rules.js"

/**
 * Makes bytes of E pulses, on either bus width and in both directions.
 *
 * A byte that begins while the controller is busy is lost, so that a missing wait shows on the screen. Its two
 * nibbles still count, as they must for the busy flag to be read at such a time: the bus stays in step.
 */
export class BusInterface {
  private secondNibbleDue = false
  private firstNibble = 0
  private accepted = true
  private reply = 0

  constructor(
    private readonly controller: Controller,
    private readonly rules: TimingRules,
    private readonly executeWhileBusy: boolean,
    private readonly executed: (timeNs: number, kind: OperationKind, value: number) => void,
  ) {}

  /** The data lines in use at the present width. */
  get dataLines(): number {
    return this.controller.busWidth === 8 ? DATA : HIGH_NIBBLE
  }

  /** What the module puts on `dataLines` during a read pulse. */
  get output(): number {
    return this.secondNibbleDue ? (this.reply << 4) & HIGH_NIBBLE : this.reply
  }

  reset(): void {
    this.secondNibbleDue = false
  }

  /** Makes the next pulse end a byte whose beginning is unknown, and which is therefore dropped. */
  skipNibble(): void {
    this.secondNibbleDue = true
    this.accepted = false
  }

  beginPulse(timeNs: number, levels: number): void {
    if (this.secondNibbleDue) return
    const { dataRegister, addressCounter } = this.controller
    this.reply = levels & RS ? dataRegister : addressCounter | (this.rules.isBusy(timeNs) ? Flag.BF : 0)
  }

  /** A stray pulse is no fault of the driver's, so it breaks no rule. */
  endPulse(timeNs: number, levels: number, stray: boolean): void {
    const kind = kindOf(levels)
    let byte = levels & DATA
    if (this.secondNibbleDue) {
      this.secondNibbleDue = false
      byte = this.firstNibble | (byte >> 4)
    } else {
      const ready = stray ? !this.rules.isBusy(timeNs) : this.rules.byteBegan(kind, levels)
      this.accepted = ready || this.executeWhileBusy
      if (this.controller.busWidth === 4) {
        this.firstNibble = byte & HIGH_NIBBLE
        this.secondNibbleDue = true
        return
      }
    }
    if (this.accepted) this.execute(timeNs, kind, levels & RW ? this.reply : byte)
  }

  private execute(timeNs: number, kind: OperationKind, value: number): void {
    if (kind === "instruction") this.controller.execute(value)
    else if (kind === "write") this.controller.write(value)
    else if (kind === "read") this.controller.finishRead()
    this.rules.byteExecuted(timeNs, kind, value)
    this.executed(timeNs, kind, value)
  }
}

function kindOf(levels: number): OperationKind {
  if (levels & RW) return levels & RS ? "read" : "status"
  return levels & RS ? "write" : "instruction"
}
