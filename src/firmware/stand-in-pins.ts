import * as ds from "@devicescript/core"
import { STAND_IN_DUTY_STEPS } from "../shared/pin-modes.js"
import { HIGH, LOW } from "./bus/gpio/pins.js"
import type { Dimmer } from "./lights/dimmers.js"

// The WebAssembly VM has no GPIO. Importing this makes `gpio()` give pins that reach the simulation instead:
// a mode goes out as a message, and a level comes back through the VM's source of random bytes.

const send = ds._twinMessage as unknown as (topic: string, data: Buffer) => void
const level = Buffer.alloc(1) as Buffer & { fillRandom(): void }

;(ds as typeof ds).gpio = (gpio) => {
  const low = Buffer.from([gpio, LOW])
  const high = Buffer.from([gpio, HIGH])
  const pin = {
    gpio,
    value: 0,
    // Writes take as few steps as they can, since the VM allows only 128K between two sleeps.
    setMode: (mode: ds.GPIOMode): void => {
      if (mode === LOW) return send("", low)
      if (mode === HIGH) return send("", high)
      send("", Buffer.from([gpio, mode]))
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
