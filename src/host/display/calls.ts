import { type DirectDisplay, type DirectEvents, SAVING_MS } from "./direct.js"

export interface CallTraits {
  /** Twice is not the same as once, so it is not sent again when a holder dies without an answer. */
  once?: boolean
  /** How much longer than `timeoutMs` it may take. */
  extraMs?: number
}

/**
 * The methods of DirectDisplay that `Display` offers. Arguments and results may cross a socket, so they are plain
 * data: no functions, and no classes but LcdError and Uint8Array.
 */
export const CALLS = {
  show: {},
  showTail: {},
  setRow: {},
  setRows: {},
  write: {},
  print: { once: true },
  clear: {},
  defineGlyph: {},
  forgetGlyph: {},
  cursor: {},
  setVisible: {},
  backlight: {},
  contrast: {},
  setRepair: {},
  instruction: { once: true },
  data: { once: true },
  read: {},
  set: {},
  alert: {},
  dismiss: {},
  release: {},
  save: { extraMs: SAVING_MS },
  forgetSaved: { extraMs: SAVING_MS },
} satisfies { [Name in keyof DirectDisplay]?: CallTraits }

export type CallName = keyof typeof CALLS

/** The events of DirectDisplay that reach every program. */
export const EVENTS: readonly (keyof DirectEvents)[] = ["disconnect", "reconnect", "keyLog"]

export function invoke(display: DirectDisplay, name: CallName, args: unknown[]): Promise<unknown> {
  return (display[name] as (...args: unknown[]) => Promise<unknown>)(...args)
}
