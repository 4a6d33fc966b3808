import { Flag, type Operation } from "../model/instructions.js"
import { DATA, ENABLE_LINES, ENABLES, HIGH_NIBBLE, levelOf, type Line, RS, RW } from "../model/lines.js"
import type { SimulatedModule } from "../model/module.js"

/** Plays a capture's samples on a module's pins, in the place of the board. */
export class Player {
  private levels: number | undefined
  /** For each enable, the data lines at its last two falls, the later in the low byte. */
  private readonly latched = [0, 0]

  constructor(
    private readonly module: SimulatedModule,
    onOperation: (operation: Operation) => void,
  ) {
    module.onOperation = (operation) => onOperation(this.asCaptured(operation))
  }

  /** What changes together with E is taken to change while E is low, as a driver would have it. */
  play(timeNs: number, levels: number): void {
    const before = this.levels ?? ~levels & ~ENABLES
    // The first levels are no edges: they have stood since before the capture.
    if (this.levels === undefined) timeNs = 0
    this.levels = levels

    const fallen = before & ~levels & ENABLES
    for (let half = 0; fallen && half < ENABLE_LINES.length; half++) {
      if (!levelOf(fallen, ENABLE_LINES[half])) continue
      this.latched[half] = ((this.latched[half] & DATA) << 8) | (before & DATA)
      this.module.setLine(timeNs, ENABLE_LINES[half], 0)
    }
    // During a read the capture shows the module's reply, which the board must not drive against it.
    if (isReading(levels)) this.drive(timeNs, DATA, undefined)
    this.drive(timeNs, (before ^ levels) & (RS | RW), levels)
    if (!isReading(levels)) this.drive(timeNs, isReading(before) ? DATA : (before ^ levels) & DATA, levels)
    this.drive(timeNs, levels & ~before & ENABLES, levels)
  }

  private drive(timeNs: number, lines: number, levels: number | undefined): void {
    for (let line = 0 as Line; lines >> line; line++) {
      if (levelOf(lines, line))
        this.module.setLine(timeNs, line, levels === undefined ? levels : levelOf(levels, line))
    }
  }

  /** The captured reply, including its busy flag, overrides the model's. */
  private asCaptured(operation: Operation): Operation {
    if (operation.kind !== "status" && operation.kind !== "read") return operation
    const { half = 0 } = operation
    const [earlier, last] = [this.latched[half] >> 8, this.latched[half] & DATA]
    const value = this.module.controllers[half].busWidth === 8 ? last : (earlier & HIGH_NIBBLE) | (last >> 4)
    if (operation.kind === "status" && !(value & Flag.BF)) this.module.assumeReady(half)
    return { ...operation, value }
  }
}

function isReading(levels: number): boolean {
  return (levels & RW) !== 0 && (levels & ENABLES) !== 0
}
