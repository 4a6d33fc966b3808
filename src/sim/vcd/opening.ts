import { E } from "../model/lines.js"

export interface Sample {
  timeNs: number
  levels: number
}

export interface Pulse {
  /** Undefined if E was already high when the capture began. */
  riseNs: number | undefined
  fallNs: number
  /** As they stood before the fall. */
  levels: number
}

/** Enough for two full screens of 80 cells on a 4-bit bus. */
const PULSES = 320
/** Only the changes next to an edge of E matter, and a bus shared with other chips has any number more. */
const SAMPLES_BETWEEN_EDGES = 64

/** The beginning of a capture, held back until it has shown what state the controller was in. */
export class Opening {
  readonly samples: Sample[] = []
  readonly pulses: Pulse[] = []
  private riseNs: number | undefined
  private edgeIndex = 0

  get isFull(): boolean {
    return this.pulses.length >= PULSES
  }

  add(timeNs: number, levels: number): void {
    const { samples } = this
    const before = samples.at(-1)?.levels ?? levels
    if ((before ^ levels) & E) {
      this.edgeIndex = samples.length
      if (levels & E) this.riseNs = timeNs
      else this.pulses.push({ riseNs: this.riseNs, fallNs: timeNs, levels: before })
    } else if (samples.length - this.edgeIndex >= SAMPLES_BETWEEN_EDGES) {
      samples.splice(this.edgeIndex + SAMPLES_BETWEEN_EDGES / 2, 1)
    }
    samples.push({ timeNs, levels })
  }
}
