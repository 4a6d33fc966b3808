import * as ds from "@devicescript/core"
import { ControlFlag } from "../../shared/instructions.js"
import { Op } from "../../shared/protocol.js"
import type { Backlight } from "../lights/backlight.js"
import { quicken } from "../runtime/quicken.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import type { Screen } from "../screen/screen.js"
import { draw } from "../script/draw.js"

export interface StandaloneScreen {
  /** Operations that set the whole screen, whatever it held. */
  script: Buffer
  /** 0 stays. */
  durationMs: number
}

/** Shows the board's own screens in turn, for as long as nothing else has claimed the display. */
export class Rotation implements Task {
  /** The next screen while showing; otherwise the end of a host's hold. */
  dueMs = NEVER
  showing = false
  private screens: StandaloneScreen[] = []
  private index = 0
  /** How far keys have asked to move since the last screen was shown. */
  private skipped: number = undefined

  constructor(
    private readonly screen: Screen,
    private readonly backlight: Backlight,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
    quicken(this, ["claim"])
  }

  /** A host or a program takes the display, for good. */
  claim(): void {
    if (this.showing) this.screen.stopAnimations()
    this.showing = false
    this.dueMs = NEVER
  }

  /** The host keeps the display this long; 0 is for good. */
  hold(durationMs: number): void {
    if (durationMs > 0) this.scheduler.schedule(this, durationMs)
    else this.dueMs = NEVER
  }

  heldMs(): number {
    return this.showing || this.dueMs === NEVER ? 0 : Math.max(1, this.dueMs - ds.millis())
  }

  async replace(screens: StandaloneScreen[]): Promise<void> {
    if (screens === this.screens) return
    this.screens = screens
    if (!this.showing) return
    this.claim()
    await this.resume()
  }

  async resume(): Promise<void> {
    await this.show(0)
  }

  /** For keys, which turn no page while a host has the display. It needs no lock. */
  skip(step: number): void {
    if (!this.showing) return
    this.skipped = (this.skipped || 0) + step
    this.scheduler.schedule(this, 0)
  }

  async run(): Promise<void> {
    if (!this.showing) {
      this.screen.changes++
      return await this.show(0)
    }
    const count = Math.max(this.screens.length, 1)
    const step = this.skipped === undefined ? 1 : this.skipped
    await this.show((((this.index + step) % count) + count) % count)
  }

  private async show(index: number): Promise<void> {
    const { screen, screens } = this
    // A script sets only the rows that it was made for, and a saved one may be from a smaller module.
    if (!this.showing || screens.length === 0) screen.stopAnimations()
    screen.stageBlank()
    this.index = index
    this.showing = true
    this.skipped = undefined
    this.dueMs = NEVER
    if (screens.length === 0) {
      screen.setControl(ControlFlag.Display)
      screen.moveCursor(screen.controllers[0], 0)
      return await screen.straighten()
    }
    const { script, durationMs } = screens[index]
    if (durationMs > 0 && screens.length > 1) this.scheduler.schedule(this, durationMs)
    screen.selected = screen.controllers[0]
    for (let at = 0; at < script.length; at += 2 + script[at + 1]) {
      const op: Op = script[at]
      if (op === Op.Backlight) this.backlight.restore(script.getAt(at + 2, "u16"))
      else await draw(screen, op, script, at + 2, at + 2 + script[at + 1])
      await ds.sleep(0)
    }
  }
}
