/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type --
   The interface gives the class the types and comments of the methods that its static block adds. */
import { EventEmitter } from "node:events"
import { type CallName, CALLS, EVENTS, invoke } from "./calls.js"
import type { DisplayInfo } from "./description.js"
import type { DirectDisplay, DisplayEvents } from "./direct.js"
import type { Exclusive } from "./pipeline.js"

export interface Display extends Pick<DirectDisplay, CallName> {}

/**
 * One display. Calls take effect in their order, and need not be awaited one by one. Each resolves once its change
 * is on the screen, or rejects with an LcdError. Rows and columns count from 0.
 */
export class Display extends EventEmitter<DisplayEvents> {
  static {
    for (const name of Object.keys(CALLS) as CallName[]) {
      const value = function (this: Display, ...args: unknown[]): Promise<unknown> {
        return invoke(this.direct, name, args)
      }
      Object.defineProperty(this.prototype, name, { value, writable: true, configurable: true })
    }
  }

  /** @internal Use `connect`. */
  constructor(private readonly direct: DirectDisplay) {
    super()
    for (const name of EVENTS) direct.on(name, (...args: unknown[]) => this.emit(name, ...(args as [])))
  }

  get info(): DisplayInfo {
    return this.direct.info
  }

  get columns(): number {
    return this.info.columns
  }

  get rows(): number {
    return this.info.rows
  }

  get connected(): boolean {
    return this.direct.connected
  }

  /** @internal For the doctor. */
  exclusive<Result>(task: (board: Exclusive) => Promise<Result>, extraMs = 0): Promise<Result> {
    return this.direct.exclusive(task, extraMs)
  }

  /** Waits for earlier calls, then frees the port. The screen stays. */
  close(): Promise<void> {
    return this.direct.close()
  }
}
