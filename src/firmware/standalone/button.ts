import * as ds from "@devicescript/core"
import "@devicescript/gpio"
import { NEVER, type Scheduler, type Task } from "../runtime/scheduler.js"
import type { Rotation } from "./rotation.js"

/** Longer than a switch bounces, shorter than a finger presses. */
const POLL_MS = 30

/** A button to ground that shows the next screen. */
export class Button implements Task {
  dueMs = NEVER
  private wasPressed = true

  constructor(
    private readonly rotation: Rotation,
    private readonly pin: ds.InputPin,
    scheduler: Scheduler,
  ) {
    scheduler.add(this)
    scheduler.schedule(this, POLL_MS)
  }

  run(): void {
    this.pin.setMode(ds.GPIOMode.InputPullUp)
    const pressed = !this.pin.value
    if (pressed && !this.wasPressed) this.rotation.skip()
    this.wasPressed = pressed
    this.dueMs = ds.millis() + POLL_MS
  }
}
