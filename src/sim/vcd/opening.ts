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

/** The beginning of a capture, held back until it has shown what state the controllers were in. */
export class Opening {
  readonly samples: Sample[] = []
  /** For each of the enables. */
  readonly pulses: Pulse[][]
  private readonly riseNs: (number | undefined)[] = []
  private edgeIndex = 0

  constructor(private readonly enables: readonly number[]) {
    this.pulses = enables.map(() => [])
  }

  /** One half of a 40x4 may be left alone for good, so the wait for it is bounded. */
  get isFull(): boolean {
    const counts = this.pulses.map(({ length }) => length)
    return Math.min(...counts) >= PULSES || Math.max(...counts) >= 20 * PULSES
  }

  add(timeNs: number, levels: number): void {
    const { samples } = this
    const before = samples.at(-1)?.levels ?? levels
    this.enables.forEach((line, half) => {
      if (!((before ^ levels) & (1 << line))) return
      this.edgeIndex = samples.length
      if (levels & (1 << line)) this.riseNs[half] = timeNs
      else this.pulses[half].push({ riseNs: this.riseNs[half], fallNs: timeNs, levels: before })
    })
    if (samples.length - this.edgeIndex >= SAMPLES_BETWEEN_EDGES) {
      samples.splice(this.edgeIndex + SAMPLES_BETWEEN_EDGES / 2, 1)
    }
    samples.push({ timeNs, levels })
  }
}
