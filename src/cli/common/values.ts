import { InvalidArgumentError } from "commander"

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }

/** In milliseconds. A bare number is seconds. */
export function parseDuration(text: string): number {
  const [, amount, unit = "s"] =
    /^(\d*\.?\d+) ?(ms|s|m|h|d)?$/.exec(text.toLowerCase().replace(/min$/, "m")) ?? []
  const durationMs = Math.round(Number(amount) * UNIT_MS[unit])
  if (durationMs >= 1 && durationMs <= 24 * UNIT_MS.d) return durationMs
  throw new InvalidArgumentError("Give a time from 1ms to 24d, such as 500ms, 30s, 5m or 2h.")
}

export function parseNumber(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text)
  throw new InvalidArgumentError("Give a number.")
}

export function parseWhole(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text)
  throw new InvalidArgumentError("Give a whole number, from 0.")
}

export function parseTcpPort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 0xffff) return Number(text)
  throw new InvalidArgumentError("Give a port number up to 65535, or 0 for any free one.")
}

/** `40%` or `0.4`. Undefined for anything else, or beyond 0 to 1. */
export function readShare(text: string): number | undefined {
  const [, amount, percent] = /^(\d*\.?\d+) ?(%?)$/.exec(text) ?? []
  const share = Number(amount) / (percent ? 100 : 1)
  return share <= 1 ? share : undefined
}
