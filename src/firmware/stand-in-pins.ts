import * as ds from "@devicescript/core"
import { STAND_IN_DUTY_STEPS } from "../shared/pin-modes.js"
import type { Dimmer } from "./screen/dimmers.js"

// The WebAssembly VM has no GPIO. Importing this makes `gpio()` give pins that reach the simulation instead:
// a mode goes out as a message, and a level comes back through the VM's source of random bytes.

const send = ds._twinMessage as unknown as (topic: string, data: Buffer) => void
const level = Buffer.alloc(1) as Buffer & { fillRandom(): void }

;(ds as typeof ds).gpio = (gpio) => {
  const message = Buffer.from([gpio, 0])
  const pin = {
    gpio,
    value: 0,
    setMode: (mode: ds.GPIOMode): void => {
      message[1] = mode
      send("", message)
      if (mode & ds.GPIOMode.Output) return
      level.fillRandom()
      pin.value = level[0]
    },
  }
  return pin as unknown as ReturnType<typeof ds.gpio>
}

/** In place of the runtime's PWM, which never binds in the VM. */
export function standInDimmer(gpio: number, activeLow: boolean): Dimmer {
  return {
    dimmable: true,
    set: (value) => {
      const steps = Math.round((activeLow ? 1 - value : value) * STAND_IN_DUTY_STEPS)
      send("", Buffer.from([gpio, steps & 0xff, steps >> 8]))
    },
  }
}
