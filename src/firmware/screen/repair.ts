import * as ds from "@devicescript/core"
import { CGRAM_BYTES, DDRAM_BYTES } from "../../shared/geometry.js"
import { MAX_RUN_BYTES } from "../../shared/protocol.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import { type Controller, CURSOR_FLAGS } from "./controller.js"

/** A fault just after a cycle has begun is repaired by the end of the next one, which must be within 2 s. */
const LONGEST_PERIOD_MS = 1700
const SHORTEST_PERIOD_MS = 1000
/** Keeps repair under a twentieth of the processor's time. */
const PERIOD_PER_WORK = 23
/** What a cycle takes beside its bytes: two long waits, and the slices' own steps. */
const FIXED_WORK_US = 20000
/** From the start of one slice to the start of the next. Hosts are served between them. */
const SLICE_PERIOD_MS = 12
/** A cursor is hidden during each slice, and longer pauses keep it from looking faint. */
const CURSOR_SLICE_PERIOD_MS = 21
const SLICE_US = 5200
/** A bus that is out of step can make a Clear of any byte, and the reset by instruction is lost while that runs. */
const QUIET_MS = 20

enum Stage {
  Resync,
  ResyncAgain,
  Shift,
  Cgram,
  Ddram,
}

/** Rewrites each chip from its controller's copy, a few milliseconds at a time. */
export class Repair implements Task {
  dueMs = NEVER
  enabled = false
  private stage = Stage.Resync
  private chip = 0
  private from = 0
  private sliceBytes = 0
  private periodMs = 0
  private startedMs = 0

  /** `controllers` gives those that are on the module at present. */
  constructor(
    private readonly controllers: () => Controller[],
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
  }

  /** A cycle that has begun is finished. */
  enable(enabled: boolean): void {
    const controllers = this.controllers()
    const { byteUs } = controllers[0].bus
    const workMs = (controllers.length * ((DDRAM_BYTES + CGRAM_BYTES) * byteUs + FIXED_WORK_US)) / 1000
    this.periodMs = Math.max(SHORTEST_PERIOD_MS, Math.min(PERIOD_PER_WORK * workMs, LONGEST_PERIOD_MS))
    this.sliceBytes = Math.max(4, Math.min(MAX_RUN_BYTES, Math.floor(SLICE_US / byteUs)))
    this.enabled = enabled
    if (enabled && this.dueMs === NEVER) this.restart(LONGEST_PERIOD_MS)
    if (!enabled && this.isBetweenCycles()) this.dueMs = NEVER
  }

  /** One whole cycle, even with repair switched off. */
  restart(delayMs: number): void {
    this.chip = 0
    this.enter(Stage.Resync)
    this.scheduler.schedule(this, delayMs)
  }

  async runWholeCycle(): Promise<void> {
    this.restart(0)
    await this.run()
    while (!this.isBetweenCycles()) {
      await ds.sleep(0)
      await this.run()
    }
  }

  async run(): Promise<void> {
    const { stage, from, sliceBytes } = this
    const controllers = this.controllers()
    const controller = controllers[this.chip]
    this.dueMs = ds.millis() + (controller.control & CURSOR_FLAGS ? CURSOR_SLICE_PERIOD_MS : SLICE_PERIOD_MS)
    if (stage <= Stage.ResyncAgain) {
      if (stage === Stage.Resync && this.chip === 0) this.startedMs = ds.millis()
      controller.sendModes()
      const wasQuiet = ds.millis() - controller.usedMs > QUIET_MS
      this.enter(stage === Stage.Resync && !wasQuiet ? Stage.ResyncAgain : Stage.Shift)
    } else if (stage === Stage.Shift) {
      await controller.sendShift()
      this.enter(Stage.Cgram)
    } else if (stage === Stage.Cgram) {
      this.from = Math.min(from + sliceBytes, CGRAM_BYTES)
      controller.sendCgram(from, this.from)
      if (this.from === CGRAM_BYTES) this.enter(Stage.Ddram)
    } else {
      this.from = Math.min(from + sliceBytes, DDRAM_BYTES)
      controller.sendDdram(controller.ddram, from, this.from)
      if (this.from < DDRAM_BYTES) return
      this.enter(Stage.Resync)
      this.chip = (this.chip + 1) % controllers.length
      if (this.chip === 0) this.dueMs = this.enabled ? this.startedMs + this.periodMs : NEVER
    }
  }

  private isBetweenCycles(): boolean {
    return this.stage === Stage.Resync && this.chip === 0
  }

  private enter(stage: Stage): void {
    this.stage = stage
    this.from = 0
  }
}
