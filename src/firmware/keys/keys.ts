import * as ds from "@devicescript/core"
import "@devicescript/gpio"
import { wakeAfterWrap } from "../runtime/clock-wrap.js"

const POLL_MS = 7
/** A change counts if a second poll agrees this much later, which passes over a spike of noise. */
const CONFIRM_MS = 1
/** After a change, a key is not looked at for longer than a switch bounces. */
const BOUNCE_MS = 30

/** It must not wait, since the next poll does. */
export type KeyListener = (index: number, down: boolean) => void

/** Push buttons to ground. They have a fiber of their own, so that waiting for the lock cannot delay them. */
export class Keys {
  readonly names: string[]
  readonly listeners: KeyListener[] = []

  constructor(private readonly pins: Record<string, ds.InputPin>) {
    this.names = Object.keys(pins)
  }

  async pollForever(): Promise<void> {
    const pins = Object.values(this.pins) as ds.InputPin[]
    const steadyFromMs = pins.map(() => 0)
    wakeAfterWrap.push(ds.Fiber.self())
    // A key that is held from the start has not been pressed.
    let down = pressed(pins)
    for (let earlier = down; ;) {
      await ds.suspend(earlier === down ? POLL_MS : CONFIRM_MS)
      const now = pressed(pins)
      const changed = (now ^ down) & ~(now ^ earlier)
      earlier = now
      for (let index = 0; changed >> index; index++) {
        const bit = 1 << index
        if (!(changed & bit) || ds.millis() < steadyFromMs[index]) continue
        down ^= bit
        steadyFromMs[index] = ds.millis() + BOUNCE_MS
        for (const listener of this.listeners) listener(index, !!(down & bit))
      }
    }
  }
}

/** A bit for each key. */
function pressed(pins: ds.InputPin[]): number {
  let keys = 0
  let bit = 1
  for (const pin of pins) {
    // The simulator's pins are read at this call.
    pin.setMode(ds.GPIOMode.InputPullUp)
    if (!pin.value) keys |= bit
    bit <<= 1
  }
  return keys
}
