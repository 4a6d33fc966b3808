import { Line } from "../model/lines.js"
import { type ModuleState, SimulatedModule } from "../model/module.js"
import type { ScreenSize } from "../model/cells.js"
import { Instruction, instructionOf, type Operation } from "../model/instructions.js"
import type { Violation } from "../model/rules.js"
import type { Timing } from "../model/timings.js"
import type { SignalMap } from "./names.js"
import { Opening } from "./opening.js"
import { Player } from "./player.js"
import { VcdReader, type CaptureInfo } from "./reader.js"
import { inferStart, type Start, type StartChoice } from "./start.js"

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

const SETS_ADDRESS: number[] = [
  Instruction.clear,
  Instruction.home,
  Instruction.cgramAddress,
  Instruction.ddramAddress,
]

/** Runs a stream of VCD through the model. Whatever is wrong with the stream comes out as an `LcdError`. */
export class CaptureDecoder {
  private readonly reader: VcdReader
  private replay: Replay | undefined

  constructor(options: DecodeOptions) {
    this.reader = new VcdReader(options.source ?? "capture", options.map ?? {}, (info) => {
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
}

class Replay {
  private readonly module: SimulatedModule
  private readonly player: Player
  private readonly opening = new Opening()
  private readonly resolutionNs: number
  private start: Start | undefined
  private addressKnown = false
  private unplacedWrites = 0

  constructor(
    private readonly options: DecodeOptions,
    info: CaptureInfo,
  ) {
    this.resolutionNs = options.sampleRateHz ? 1e9 / options.sampleRateHz : info.resolutionNs
    this.module = new SimulatedModule({
      ...options,
      wired: info.lines,
      // Sampling hides less than one period, never a whole one.
      toleranceNs: this.resolutionNs * 0.999,
      // Most parts are faster than their datasheet, and one early byte should not hide the rest.
      executeWhileBusy: true,
    })
    this.module.onViolation = options.onViolation
    this.player = new Player(this.module, (operation) => this.executed(operation))
  }

  take(timeNs: number, levels: number): void {
    if (this.start) return this.player.play(timeNs, levels)
    this.opening.add(timeNs, levels)
    if (this.opening.isFull) this.begin()
  }

  finish(): DecodedCapture {
    const start = this.start ?? this.begin()
    const { module, resolutionNs, unplacedWrites } = this
    const { violationCount, enablePulses } = module
    return { ...module.state(), violationCount, enablePulses, start, resolutionNs, unplacedWrites }
  }

  private begin(): Start {
    const { module, options, opening } = this
    const start = inferStart(opening.pulses, module.wired.includes(Line.d0), options.start ?? "auto")
    if (start === "power-on") this.addressKnown = true
    else {
      module.assumeRunning({
        busWidth: start === "8-bit" ? 8 : 4,
        lines: options.rows > 1 || options.split ? 2 : 1,
        midByte: start === "4-bit-mid-byte",
      })
    }
    for (const { timeNs, levels } of opening.samples) this.player.play(timeNs, levels)
    return (this.start = start)
  }

  private executed(operation: Operation): void {
    const { kind, value } = operation
    if (kind === "instruction" && SETS_ADDRESS.includes(instructionOf(value))) this.addressKnown = true
    if (kind === "write" && !this.addressKnown) this.unplacedWrites++
    this.options.onOperation?.(operation)
  }
}
