import * as ds from "@devicescript/core"
import { FULL_LEVEL } from "../../shared/protocol.js"
import { HIGH, LOW } from "../bus/gpio/pins.js"

/** Drives the backlight or the contrast filter. */
export interface Dimmer {
  readonly dimmable: boolean
  /** From 0 to 1. It must not wait. */
  set(level: number): void
}

/** On or off, through a transistor. */
export function switchedDimmer(pin: ds.OutputPin, activeLow?: boolean): Dimmer {
  return { dimmable: false, set: (level) => pin.setMode(level > 0 !== !!activeLow ? HIGH : LOW) }
}

/** PWM, from `startLightBulb({ pin, dimmable: true })`. That call's options must be constants, so it is yours to make. */
export function pwmDimmer(bulb: ds.LightBulb): Dimmer {
  let wanted: number
  let sending = false
  // A write waits for the runtime's send budget, and for ever while the role is unbound.
  async function send(): Promise<void> {
    if (sending) return
    sending = true
    let sent: number
    while (bulb.isBound && sent !== wanted) {
      sent = wanted
      await bulb.intensity.write(sent)
    }
    sending = false
  }
  bulb.binding().subscribe(send)
  return {
    dimmable: true,
    set: (level) => {
      wanted = level
      if (!sending) send.start()
    },
  }
}

/** The runtime's PWM has 1024 steps, and lets go of the pin at 0. */
export const LOWEST_PWM_LEVEL = 64

/** From 0 to FULL_LEVEL. */
export function setLevel(dimmer: Dimmer | undefined, level: number): void {
  if (dimmer) dimmer.set((level && Math.max(level, LOWEST_PWM_LEVEL)) / FULL_LEVEL)
}
