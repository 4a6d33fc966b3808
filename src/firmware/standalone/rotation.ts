import * as ds from "@devicescript/core"
import type { Device } from "../device.js"
import { NEVER, type Task } from "../runtime/scheduler.js"
import { runScript } from "../script/run.js"

export interface StandaloneScreen {
  /** Operations that set the whole screen, whatever it held. */
  script: Buffer
  /** 0 stays. */
  durationMs: number
}

/** Shows the board's own screens in turn, for as long as no host has the display. */
export class Rotation implements Task {
  /** The next screen while showing; otherwise the end of a host's hold. */
  dueMs = NEVER
  screens: StandaloneScreen[] = []
  showing = false
  hostSetBacklight = false
  private index = 0

  constructor(private readonly device: Device) {
    device.scheduler.add(this)
  }

  takeOver(): void {
    this.showing = false
    this.dueMs = NEVER
    this.device.stopAnimations()
  }

  /** The host keeps the display this long; 0 is for good. */
  hold(durationMs: number): void {
    if (durationMs) this.device.scheduler.schedule(this, durationMs)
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
    if (this.showing) this.device.scheduler.schedule(this, 0)
  }

  async run(): Promise<void> {
    await this.show(this.showing && this.index + 1 < this.screens.length ? this.index + 1 : 0)
  }

  private async show(index: number): Promise<void> {
    const { device, screens } = this
    this.index = index
    this.showing = true
    this.dueMs = NEVER
    if (screens.length === 0) return await this.blank()
    const { script, durationMs } = screens[index]
    if (durationMs && screens.length > 1) device.scheduler.schedule(this, durationMs)
    await runScript(device, script, 0, false)
  }

  private async blank(): Promise<void> {
    const { screen } = this.device
    this.device.stopAnimations()
    await screen.straighten()
    for (let row = 0; row < screen.geometry.rows; row++) {
      screen.blankRow(row)
      await ds.sleep(0)
    }
  }
}
