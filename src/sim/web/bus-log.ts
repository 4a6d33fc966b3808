import { describeOperation } from "../model/describe.js"
import type { Operation } from "../model/instructions.js"
import type { SimulatedModule } from "../model/module.js"
import type { Violation } from "../model/rules.js"

export interface LogLine {
  timeNs: number
  text: string
}

/** Each list has the newest line last. */
export interface LatestTraffic {
  all: LogLine[]
  /** Without the bursts that left the controller as it was, which is what the background repair does. */
  changes: LogLine[]
  violations: LogLine[]
}

export const MAX_LOG_LINES = 60
/** Longer than the wait after Clear or Home, and shorter than the pause between two slices of the repair. */
const BURST_GAP_NS = 7_000_000
/** For a program that never pauses. */
const MAX_BURST_BYTES = 512
const MAX_RUN_BYTES = 20

/** A readable log of a module's recent bus traffic. It takes the module's `onOperation` and `onViolation`. */
export class BusLog {
  private readonly lines: LatestTraffic = { all: [], changes: [], violations: [] }
  private burst: Operation[] = []
  private stateBefore: string
  private stateAfter: string

  constructor(private readonly module: SimulatedModule) {
    this.stateBefore = this.stateAfter = fingerprint(module)
    append(this.lines.violations, module.violations.map(violationLine))
    module.onOperation = (operation) => this.add(operation)
    module.onViolation = (violation) => append(this.lines.violations, [violationLine(violation)])
  }

  /** A burst shows once it has ended. */
  latest(nowNs: number): Readonly<LatestTraffic> {
    this.endBurstIfOver(nowNs)
    return this.lines
  }

  stop(): void {
    this.module.onOperation = this.module.onViolation = undefined
  }

  private add(operation: Operation): void {
    this.endBurstIfOver(operation.timeNs)
    this.burst.push(operation)
    // Only the next byte tells that this one was a burst's last, and by then the controller has executed it.
    this.stateAfter = fingerprint(this.module)
  }

  private endBurstIfOver(nowNs: number): void {
    const last = this.burst.at(-1)
    if (!last || (nowNs - last.timeNs < BURST_GAP_NS && this.burst.length < MAX_BURST_BYTES)) return
    const lines = runsOf(this.burst).map((run) => ({
      timeNs: run[0].timeNs,
      text: enableOf(run[0]) + describeRun(run),
    }))
    append(this.lines.all, lines)
    if (this.stateAfter !== this.stateBefore) append(this.lines.changes, lines)
    this.stateBefore = this.stateAfter
    this.burst = []
  }
}

function fingerprint(module: SimulatedModule): string {
  const ddram = module.controllers.map((controller) => controller.ddram.join())
  return JSON.stringify({ ...module.state(), ddram }, (key, value: unknown) =>
    key === "violations" ? 0 : value,
  )
}

/** Data bytes that follow each other go together; every other byte stands alone. */
function runsOf(operations: Operation[]): Operation[][] {
  const runs: Operation[][] = []
  for (const operation of operations) {
    const run = runs.at(-1)
    const isData = operation.kind === "write" || operation.kind === "read"
    if (
      isData &&
      run?.[0].kind === operation.kind &&
      run[0].half === operation.half &&
      run.length < MAX_RUN_BYTES
    )
      run.push(operation)
    else runs.push([operation])
  }
  return runs
}

/** Such as `Write "21.5" 0xDF "C"`. Which codes are letters in every ROM is left to `describeOperation`. */
function describeRun(run: Operation[]): string {
  const described = run.map(describeOperation)
  if (run.length === 1) return described[0]
  const [verb] = described[0].split(" ")
  const pieces: { code?: string; letters: string }[] = []
  for (const text of described) {
    const [, code, letter] = /(0x\w\w)(?: '(.)')?$/.exec(text)!
    const last = pieces.at(-1)
    if (letter && last?.letters) last.letters += letter
    else pieces.push(letter ? { letters: letter } : { code, letters: "" })
  }
  return [verb, ...pieces.map(({ code, letters }) => code ?? JSON.stringify(letters))].join(" ")
}

/** Which of a 40x4's two controllers is meant. */
function enableOf({ half }: Operation | Violation): string {
  return half === undefined ? "" : `E${half + 1}: `
}

function violationLine(violation: Violation): LogLine {
  return { timeNs: violation.timeNs, text: `${enableOf(violation)}${violation.rule}: ${violation.detail}` }
}

function append(list: LogLine[], lines: LogLine[]): void {
  list.push(...lines)
  list.splice(0, list.length - MAX_LOG_LINES)
}
