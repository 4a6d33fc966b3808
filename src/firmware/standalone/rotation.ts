import * as ds from "@devicescript/core"
import { Op } from "../../shared/protocol.js"
import type { Output } from "../lights/dimmers.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import { blanks } from "../screen/row.js"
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
  screens: StandaloneScreen[] = []
  showing = false
  /** A saved screen that comes back does not undo a level that has been set since. */
  hostSetBacklight = false
  private index = 0

  constructor(
    private readonly screen: Screen,
    private readonly backlight: Output,
    private readonly scheduler: Scheduler,
  ) {
    scheduler.add(this)
  }

  /** A host or a program takes the display, for good. */
  claim(): void {
    if (this.showing) this.screen.stopAnimations()
    this.showing = false
    this.dueMs = NEVER
  }

  /** The host keeps the display this long; 0 is for good. */
  hold(durationMs: number): void {
    if (durationMs) this.scheduler.schedule(this, durationMs)
    else this.dueMs = NEVER
  }

  heldMs(): number {
    return this.showing || this.dueMs === NEVER ? 0 : Math.max(1, this.dueMs - ds.millis())
  }

  async resume(): Promise<void> {
    await this.show(0)
  }

  /** For the button, which does nothing while a host has the display. */
  skip(): void {
    if (this.showing) this.scheduler.schedule(this, 0)
  }

  async run(): Promise<void> {
    await this.show(this.showing && this.index + 1 < this.screens.length ? this.index + 1 : 0)
  }

  private async show(index: number): Promise<void> {
    const { screens } = this
    this.index = index
    this.showing = true
    this.dueMs = NEVER
    if (screens.length === 0) return await this.blank()
    const { script, durationMs } = screens[index]
    if (durationMs && screens.length > 1) this.scheduler.schedule(this, durationMs)
    for (let at = 0; at < script.length; at += 2 + script[at + 1]) {
      const op: Op = script[at]
      if (op < Op.Hold) await draw(this.screen, op, script, at + 2, at + 2 + script[at + 1])
      else if (op === Op.Backlight && !this.hostSetBacklight) this.backlight.set(script.getAt(at + 2, "u16"))
      await ds.sleep(0)
    }
  }

  private async blank(): Promise<void> {
    const { screen } = this
    screen.stopAnimations()
    await screen.straighten()
    for (const row of screen.rows) {
      row.patch(0, blanks(row.columns), 0, row.columns)
      await ds.sleep(0)
    }
  }
}
