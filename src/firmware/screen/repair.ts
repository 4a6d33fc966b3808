import * as ds from "@devicescript/core"
import { CGRAM_BYTES, DDRAM_BYTES } from "../../shared/geometry.js"
import { MAX_RUN_BYTES } from "../../shared/protocol.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import type { Controller } from "./controller.js"

/** A fault just after a cycle has begun is repaired by the end of the next one, which must be within 2 s. */
const LONGEST_PERIOD_MS = 1600
const SHORTEST_PERIOD_MS = 950
/** Keeps repair under a twentieth of the processor's time. */
const PERIOD_PER_WORK = 23
/** What a cycle takes beside its bytes: two long waits, and the slices' own steps. */
const FIXED_WORK_US = 20000
/** From the start of one slice to the start of the next. Hosts are served between them. */
const SLICE_PERIOD_MS = 12
const SLICE_US = 5200
/** A bus that is out of step can make a Clear of any byte, and the reset by instruction is lost while that runs. */
const QUIET_MS = 20

enum Stage {
  Resync,
  ResyncAgain,
  Home,
  Shift,
  Cgram,
  Ddram,
}

/** Rewrites the whole chip from the controller's copy, a few milliseconds at a time. */
export class Repair implements Task {
  dueMs = NEVER
  enabled = false
  private stage = Stage.Resync
  private from = 0
  private sliceBytes = 0
  private periodMs = 0
  private startedMs = 0

  constructor(
    private readonly controller: Controller,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
  }

  /** A cycle that has begun is finished, since it may owe the chip a shift. */
  enable(enabled: boolean): void {
    const { byteUs } = this.controller.bus
    const workMs = ((DDRAM_BYTES + CGRAM_BYTES) * byteUs + FIXED_WORK_US) / 1000
    this.periodMs = Math.max(SHORTEST_PERIOD_MS, Math.min(PERIOD_PER_WORK * workMs, LONGEST_PERIOD_MS))
    this.sliceBytes = Math.max(4, Math.min(MAX_RUN_BYTES, Math.floor(SLICE_US / byteUs)))
    this.enabled = enabled
    if (enabled && this.dueMs === NEVER) this.restart(LONGEST_PERIOD_MS)
    if (!enabled && this.stage === Stage.Resync) this.dueMs = NEVER
  }

  /** One whole cycle, even with repair switched off. */
  restart(delayMs: number): void {
    this.stage = Stage.Resync
    this.scheduler.schedule(this, delayMs)
  }

  async runWholeCycle(): Promise<void> {
    this.stage = Stage.Resync
    this.run()
    while (this.stage !== Stage.Resync) {
      await ds.sleep(0)
      this.run()
    }
  }

  run(): void {
    const { controller, stage, from, sliceBytes: bytes } = this
    this.dueMs = ds.millis() + SLICE_PERIOD_MS
    if (stage <= Stage.ResyncAgain) {
      if (stage === Stage.Resync) this.startedMs = ds.millis()
      controller.sendModes()
      const wasQuiet = ds.millis() - controller.usedMs > QUIET_MS
      this.enter(stage === Stage.Resync && !wasQuiet ? Stage.ResyncAgain : Stage.Home)
    } else if (stage <= Stage.Shift) {
      if (stage === Stage.Home) controller.sendHome()
      else controller.sendOwedShift(bytes >> 1)
      this.enter(controller.owedShift ? Stage.Shift : Stage.Cgram)
    } else if (stage === Stage.Cgram) {
      this.from = Math.min(from + bytes, CGRAM_BYTES)
      controller.sendCgram(from, this.from)
      if (this.from === CGRAM_BYTES) this.enter(Stage.Ddram)
    } else {
      this.from = Math.min(from + bytes, DDRAM_BYTES)
      controller.sendDdram(from, this.from)
      if (this.from < DDRAM_BYTES) return
      this.enter(Stage.Resync)
      this.dueMs = this.enabled ? this.startedMs + this.periodMs : NEVER
    }
  }

  private enter(stage: Stage): void {
    this.stage = stage
    this.from = 0
  }
}
