import { ENABLE_LINES, ENABLES, Line } from "../model/lines.js"
import { type ModuleState, SimulatedModule } from "../model/module.js"
import { controllerCount, type ScreenSize } from "../model/cells.js"
import { BLANK } from "../model/controller.js"
import type { Operation } from "../model/instructions.js"
import type { Violation } from "../model/rules.js"
import type { Timing } from "../model/timings.js"
import { AddressWatch } from "./addresses.js"
import type { SignalMap } from "./names.js"
import { Opening } from "./opening.js"
import { Player } from "./player.js"
import { VcdReader, type CaptureInfo } from "./reader.js"
import { inferStart, type Start, type StartChoice } from "./start.js"
import { Timeline } from "./timeline.js"

export interface DecodeOptions extends ScreenSize {
  /** What errors call the capture. */
  source?: string
  map?: SignalMap
  /** Default: `auto`. */
  start?: StartChoice
  /** Default: `TIMINGS.newhaven`. */
  timing?: Timing
  /** For a file that does not state it. */
  sampleRateHz?: number
  onOperation?: (operation: Operation) => void
  onViolation?: (violation: Violation) => void
}

export interface DecodedCapture extends ModuleState {
  violationCount: number
  enablePulses: number
  start: Start
  /** A time counts as too short only if it is short by this much or more. */
  resolutionNs: number
  /** Bytes written to a running controller before any address was set. They are put from address 0. */
  unplacedWrites: number
}

/** Runs a stream of VCD through the model. Whatever is wrong with the stream comes out as an `LcdError`. */
export class CaptureDecoder {
  private readonly reader: VcdReader
  private replay: Replay | undefined

  constructor(options: DecodeOptions) {
    const { source = "capture", map = {} } = options
    this.reader = new VcdReader(source, map, controllerCount(options) > 1, (info) => {
      const replay = (this.replay = new Replay(options, info))
      return (timeNs, levels) => replay.take(timeNs, levels)
    })
  }

  write(chunk: Uint8Array): void {
    this.reader.write(chunk)
  }

  end(): DecodedCapture {
    this.reader.end()
    // The reader has refused a capture without a header.
    return this.replay!.finish()
  }

  /** After `end`: why text that the capture writes may not be on the screen. */
  hints(): string[] {
    return this.replay!.hints()
  }
}

class Replay {
  private readonly module: SimulatedModule
  private readonly player: Player
  private readonly opening: Opening
  private readonly watches: AddressWatch[]
  private readonly timeline = new Timeline()
  private readonly resolutionNs: number
  /** Leaves out an `e2` that this size has no use for. */
  private readonly usedLines: number
  private start: Start | undefined
  private hasUnusedPulses = false

  constructor(
    private readonly options: DecodeOptions,
    info: CaptureInfo,
  ) {
    this.resolutionNs = options.sampleRateHz ? 1e9 / options.sampleRateHz : info.resolutionNs
    const module = (this.module = new SimulatedModule({
      ...options,
      wired: info.lines,
      // Sampling hides less than one period, never a whole one.
      toleranceNs: this.resolutionNs * 0.999,
      // Most parts are faster than their datasheet, and one early byte should not hide the rest.
      executeWhileBusy: true,
    }))
    this.usedLines = module.wired.includes(Line.e2) ? ~0 : ~(1 << Line.e2)
    this.opening = new Opening(ENABLE_LINES.slice(0, controllerCount(options)))
    this.watches = module.controllers.map((controller) => new AddressWatch(controller))
    module.onViolation = (violation) =>
      this.timeline.add(violation.timeNs, () => options.onViolation?.(violation))
    this.player = new Player(module, (operation) => {
      this.timeline.add(operation.timeNs, () => options.onOperation?.(operation))
      const violation = this.watches[operation.half ?? 0].follow(operation)
      if (violation) module.report(violation)
    })
  }

  take(timeNs: number, levels: number): void {
    if (levels & ~this.usedLines) this.hasUnusedPulses = true
    if (this.start) return this.play(timeNs, levels & this.usedLines)
    this.opening.add(timeNs, levels & this.usedLines)
    if (this.opening.isFull) this.begin()
  }

  finish(): DecodedCapture {
    const start = this.start ?? this.begin()
    this.timeline.flush()
    const { module, resolutionNs } = this
    const { violationCount, enablePulses } = module
    const unplacedWrites = this.watches.reduce((sum, watch) => sum + watch.unplacedWrites, 0)
    return { ...module.state(), violationCount, enablePulses, start, resolutionNs, unplacedWrites }
  }

  hints(): string[] {
    const { module, options } = this
    const state = module.state()
    const hints = this.hasUnusedPulses
      ? ["The capture has a second enable, e2. For a 40x4, add --size 40x4."]
      : []
    for (const [half, { ddram, lines }] of module.controllers.entries()) {
      const { visible } = state.halves?.[half] ?? state
      const isText = (code: number): boolean => code !== BLANK
      const hidden = ddram.filter(isText).length - visible.flat().filter(isText).length
      if (hidden <= 0) continue
      hints.push(
        lines === 1 && (options.rows > 1 || options.split)
          ? "The function set asks for one line, so the text for the second is not shown."
          : `Display memory holds more text than the cells show (${hidden} not shown). Check the size, and the addresses of the rows.`,
      )
    }
    return [...new Set(hints)]
  }

  private begin(): Start {
    const { module, options, opening } = this
    // A half with no pulses is taken to be like the other.
    const witness = opening.pulses.find(({ length }) => length > 0) ?? []
    const starts = opening.pulses.map((pulses, half) => {
      const seen = pulses.length > 0 || witness.length === 0 ? pulses : witness
      const start = inferStart(seen, module.wired.includes(Line.d0), options.start ?? "auto")
      if (start === "power-on") this.watches[half].isKnown = true
      else {
        const busWidth = start === "8-bit" ? 8 : 4
        const lines = options.rows > 1 || options.split ? 2 : 1
        // Only the half that pulses first can be in the middle of a byte.
        const isFirst = opening.pulses.every((other) => !(other[0]?.fallNs < seen[0]?.fallNs))
        module.assumeRunning(
          { busWidth, lines, midByte: start === "4-bit-mid-byte" && seen === pulses && isFirst },
          half,
        )
      }
      return start
    })
    for (const { timeNs, levels } of opening.samples) this.play(timeNs, levels)
    return (this.start = starts[0])
  }

  private play(timeNs: number, levels: number): void {
    this.player.play(timeNs, levels)
    if (!(levels & ENABLES)) this.timeline.flush()
  }
}
