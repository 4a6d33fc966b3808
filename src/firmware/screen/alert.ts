import * as ds from "@devicescript/core"
import { CGRAM_BYTES } from "../../shared/geometry.js"
import { ControlFlag } from "../../shared/instructions.js"
import { AlertLight } from "../../shared/protocol.js"
import { absentBus } from "../bus/bus.js"
import type { Backlight } from "../lights/backlight.js"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import { replaceCopy } from "./changes.js"
import { Screen } from "./screen.js"

/** A second screen that has the module for a while. The one beneath goes on working, with no bus. */
export class Alert implements Task {
  dueMs = NEVER
  /** The screen that has the module. */
  visible: Screen
  /** Made at the first alert, so that a board which has none does not pay for it. */
  private screen: Screen = undefined

  constructor(
    private readonly beneath: Screen,
    private readonly backlight: Backlight,
    private readonly scheduler: Scheduler,
  ) {
    this.visible = beneath
    scheduler.add(this)
  }

  /** Returns the alert's screen, blank. The caller holds the lock. */
  async start(durationMs: number, light: AlertLight): Promise<Screen> {
    const { beneath, scheduler } = this
    if (!this.screen) {
      const buses = beneath.controllers.map(({ bus }) => absentBus(bus.eightBit))
      this.screen = new Screen(beneath.geometry, buses, beneath.values, scheduler)
    }
    const { screen } = this
    screen.stopAnimations()
    screen.setControl(ControlFlag.Display)
    if (this.visible === beneath) {
      for (let chip = 0; chip < screen.controllers.length; chip++) {
        // Glyphs that the alert does not replace stay as they are, and the user's own can be used in it.
        screen.controllers[chip].cgram.blitAt(0, beneath.controllers[chip].cgram, 0, CGRAM_BYTES)
        screen.controllers[chip].userSlots = beneath.controllers[chip].userSlots
      }
      await this.reveal(screen)
    }
    screen.stageBlank()
    await screen.straighten()
    screen.selected = screen.controllers[0]
    this.backlight.setAlert(light)
    scheduler.schedule(this, durationMs)
    return screen
  }

  leftMs(): number {
    return this.visible === this.beneath ? 0 : Math.max(1, this.dueMs - ds.millis())
  }

  /** For keys, which hold no lock. False if there is no alert. */
  endSoon(): boolean {
    if (this.visible === this.beneath) return false
    this.scheduler.schedule(this, 0)
    return true
  }

  /** Ends the alert, if there is one. The caller holds the lock. */
  async run(): Promise<void> {
    if (this.visible === this.beneath) return
    this.dueMs = NEVER
    this.screen.stopAnimations()
    await this.reveal(this.beneath)
    this.backlight.setAlert(undefined)
  }

  private async reveal(screen: Screen): Promise<void> {
    const { controllers } = this.visible
    this.visible = screen
    for (let chip = 0; chip < controllers.length; chip++)
      await replaceCopy(screen.controllers[chip], controllers[chip])
  }
}
