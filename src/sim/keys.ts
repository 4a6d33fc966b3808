import type { Pins } from "../host/config/types.js"
import { refuse } from "../host/errors.js"

/** How long a bouncing contact stays open or closed. No usual polling period is a multiple of it. */
const CHATTER_NS = 370_000

/** A push button to ground. */
export class Key {
  isDown = false
  private steadyFromNs = -Infinity

  constructor(readonly gpio: number) {}

  set(timeNs: number, isDown: boolean, bounceMs: number): void {
    if (!(bounceMs >= 0 && bounceMs < Infinity)) refuse("bounceMs must be a time of 0 or more.")
    if (isDown !== this.isDown) this.steadyFromNs = timeNs + bounceMs * 1e6
    this.isDown = isDown
  }

  isClosed(timeNs: number): boolean {
    const isBouncing =
      timeNs < this.steadyFromNs && Math.floor((this.steadyFromNs - timeNs) / CHATTER_NS) % 2 === 0
    return this.isDown !== isBouncing
  }
}

/** By name. `pins.button` is the key "button". */
export function keysOf({ button, keys }: Pins): Map<string, Key> {
  const gpios = { ...(button === undefined ? {} : { button }), ...keys }
  return new Map(Object.entries(gpios).map(([name, gpio]) => [name, new Key(gpio)]))
}
