import * as ds from "@devicescript/core"
import { AlertLight, FULL_LEVEL } from "../../shared/protocol.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import { type Dimmer, setLevel } from "./dimmers.js"

export interface BacklightSleep {
  seconds: number
  /** From 0 to 1. */
  level: number
}

const FLASH_MS = 300

/** The level that was set, and what an alert or sleep makes of it for a while. None of this needs the lock. */
export class Backlight implements Task {
  dueMs = NEVER
  /** As it was set, from 0 to FULL_LEVEL. */
  level = FULL_LEVEL
  /** What the dimmer has. Until `start` it is dark, since a saved screen may want it so. */
  levelNow = 0
  isAsleep = false
  private hasStarted = false
  private wasSet = false
  private alert: AlertLight = undefined

  constructor(
    readonly dimmer: Dimmer | undefined,
    private readonly sleep: BacklightSleep | undefined,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
  }

  start(): void {
    this.hasStarted = true
    this.wake()
  }

  set(level: number): void {
    this.wasSet = true
    this.level = level
    this.wake()
  }

  /** A saved level, which does not undo one that has been set since. */
  restore(level: number): void {
    if (this.wasSet || level === this.level) return
    this.level = level
    if (this.hasStarted) this.wake()
  }

  /** Undefined when the alert ends. */
  setAlert(light: AlertLight | undefined): void {
    this.alert = light
    this.dueMs = NEVER
    if (light === AlertLight.Flash) this.scheduler.schedule(this, FLASH_MS)
    if (light) this.output(FULL_LEVEL)
    this.wake()
  }

  wake(): void {
    const { alert, sleep } = this
    this.isAsleep = false
    if (!alert) this.output(this.level)
    if (sleep && alert === undefined) this.scheduler.schedule(this, sleep.seconds * 1000)
  }

  run(): void {
    if (this.alert === AlertLight.Flash) {
      this.output(this.levelNow ? 0 : FULL_LEVEL)
      this.dueMs = ds.millis() + FLASH_MS
      return
    }
    const dimmed = Math.round(this.sleep.level * FULL_LEVEL)
    this.isAsleep = dimmed < this.level
    if (this.isAsleep) this.output(dimmed)
  }

  private output(level: number): void {
    if (level !== this.levelNow) setLevel(this.dimmer, (this.levelNow = level))
  }
}
