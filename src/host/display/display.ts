/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type --
   The interface gives the class the types and comments of the methods that its static block adds. */
import { EventEmitter } from "node:events"
import type { Router } from "../share/router.js"
import { type CallName, CALLS } from "./calls.js"
import type { DisplayInfo } from "./description.js"
import type { DirectDisplay, DisplayEvents } from "./direct.js"
import type { Exclusive } from "./pipeline.js"

export interface Display extends Pick<DirectDisplay, CallName> {}

/**
 * One display. Calls take effect in their order, and need not be awaited one by one. Each resolves once its change
 * is on the screen, or rejects with an LcdError. Rows and columns count from 0. Other programs may use the same
 * display meanwhile: see docs/sharing.md.
 */
export class Display extends EventEmitter<DisplayEvents> {
  static {
    for (const name of Object.keys(CALLS) as CallName[]) {
      const value = function (this: Display, ...args: unknown[]): Promise<unknown> {
        return this.router.call(name, args)
      }
      Object.defineProperty(this.prototype, name, { value, writable: true, configurable: true })
    }
  }

  private closing: Promise<void> | undefined

  /** @internal Use `connect`. */
  constructor(private readonly router: Router) {
    super()
    router.onEvent = (name, args) => this.emit(name, ...(args as []))
  }

  get info(): DisplayInfo {
    return this.router.state.info
  }

  get columns(): number {
    return this.info.columns
  }

  get rows(): number {
    return this.info.rows
  }

  get connected(): boolean {
    return this.router.state.connected
  }

  /** @internal For the doctor. If another program holds the port, this one takes it over first. */
  exclusive<Result>(task: (board: Exclusive) => Promise<Result>, extraMs = 0): Promise<Result> {
    return this.router.withDirect((direct) => direct.exclusive(task, extraMs), extraMs)
  }

  /** Waits for earlier calls, then frees the port, or hands it to a program that shares it. The screen stays. */
  close(): Promise<void> {
    return (this.closing ??= this.router.close())
  }
}
