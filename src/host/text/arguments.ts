import { refuse } from "../errors.js"
import { escapeControls } from "../escape.js"

const QUOTED_LENGTH = 40

/** A caller's value, short and with its control characters escaped, for a message. */
export function quote(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object"
  if (typeof value !== "string") return String(value)
  const short = value.length > QUOTED_LENGTH ? `${value.slice(0, QUOTED_LENGTH)}…` : value
  // JSON leaves DEL and the C1 controls as they are, and a terminal obeys those too.
  return escapeControls(JSON.stringify(short))
}

export function checkText(name: string, value: unknown): string {
  return typeof value === "string" ? value : refuse(`${name} must be a string, not ${quote(value)}.`)
}

/** A misspelt option would otherwise do nothing, in silence. */
export function checkOptions(name: string, options: unknown, keys: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    refuse(`${name} takes its options as an object, with ${keys.join(", ")}; not ${quote(options)}.`)
  }
  const unknown = Object.keys(options).find((key) => !keys.includes(key))
  if (unknown !== undefined) refuse(`${name} has no option ${quote(unknown)}. It has ${keys.join(", ")}.`)
}

export function checkChoice<Choice>(name: string, value: Choice, choices: readonly Choice[]): Choice {
  if (!choices.includes(value)) refuse(`${name} must be one of ${choices.join(", ")}, not ${quote(value)}.`)
  return value
}

export function checkWhole(name: string, value: number, min: number, max: number): number {
  if (!Number.isInteger(value) || value < min || value > max) {
    refuse(`${name} must be a whole number from ${min} to ${max}, not ${quote(value)}.`)
  }
  return value
}
