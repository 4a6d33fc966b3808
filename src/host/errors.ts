import { escapeControls } from "./escape.js"

export type LcdErrorCode =
  | "bad-argument"
  | "bad-config"
  | "bad-input"
  | "no-display"
  | "several-displays"
  | "port-busy"
  | "no-permission"
  | "no-runtime"
  | "no-firmware"
  | "protocol-version"
  | "unsupported"
  | "wiring"
  | "refused"
  | "timeout"
  | "disconnected"
  | "closed"
  | "missing-tool"
  | "build-failed"
  | "flash-failed"

/** Every failure that the library expects. The message names the cause and the next step. */
export class LcdError extends Error {
  override readonly name = "LcdError"

  constructor(
    readonly code: LcdErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(escapeControls(message), options)
  }
}

export function refuse(message: string): never {
  throw new LcdError("bad-argument", message)
}
