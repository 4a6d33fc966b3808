import { InvalidArgumentError } from "commander"
import { readFraction, readNumber } from "../../host/text/numbers.js"

const UNIT_MS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
}

/** In milliseconds. A bare number is seconds. */
export function parseDuration(text: string): number {
  const [, amount, unit = "s"] = /^([^]*?)(ms|s|min|m|h|d)?$/.exec(text.trim().toLowerCase())!
  const durationMs = Math.round(readNumber(amount) * UNIT_MS[unit])
  if (durationMs >= 1 && durationMs <= 24 * UNIT_MS.d) return durationMs
  throw new InvalidArgumentError("Give a time from 1ms to 24d, such as 500ms, 30s, 5m or 2h.")
}

export function parseNumber(text: string): number {
  const number = readNumber(text)
  if (number >= 0 && number < Infinity) return number
  throw new InvalidArgumentError("Give a number.")
}

export function parseWhole(text: string): number {
  return wholeUpTo(999_999_999, text, "Give a whole number, from 0.")
}

export function parseTcpPort(text: string): number {
  return wholeUpTo(0xffff, text, "Give a port number up to 65535, or 0 for any free one.")
}

/** `40%` or `0.4`. Undefined for anything else, or beyond 0 to 1. */
export function readShare(text: string): number | undefined {
  const share = readFraction(text)
  return share >= 0 && share <= 1 ? share : undefined
}

function wholeUpTo(most: number, text: string, advice: string): number {
  // With a separator, 1.000 may mean a thousand.
  const number = /[-.,]/.test(text) ? NaN : readNumber(text)
  if (Number.isInteger(number) && number >= 0 && number <= most) return number
  throw new InvalidArgumentError(advice)
}
