import type { CallName } from "../display/calls.js"
import type { DisplayInfo } from "../display/description.js"
import type { DirectEvents } from "../display/direct.js"
import type { KeyLog } from "../display/keys.js"
import { LcdError } from "../errors.js"

// What a guest and the holder of a port say to each other. Either may be the newer version: add, never change.

export type Request =
  /** The display's state comes before the answer, and its events follow. */
  | { type: "join" }
  | { type: "call"; name: CallName; args: unknown[]; timeoutMs: number }
  /** The port's bytes follow. */
  | { type: "tap" }
  /** Asks the holder to give the port up, unless its board has another id. */
  | { type: "yield"; boardId: string }

export type FromGuest = (Request & { id: number }) | { type: "bytes"; bytes: Uint8Array }

export type FromHolder =
  | { type: "answer"; id: number; result?: unknown; error?: Error }
  | ({ type: "state" } & State)
  | { type: "event"; name: keyof DirectEvents; args: unknown[] }
  | { type: "bytes"; bytes: Uint8Array }
  | { type: "lost" }
  /** The port is free. Requests after `lastId` were not started. */
  | { type: "bye"; lastId: number; pauseMs: number }

export interface State {
  info: DisplayInfo
  connected: boolean
  keyLog?: KeyLog
}

/** The holder went before it had answered. */
export class Interrupted extends LcdError {
  constructor(readonly mayHaveRun: boolean) {
    super(
      "disconnected",
      "The program that held the display's port ended during this call, which may or may not have taken effect.",
    )
  }
}
