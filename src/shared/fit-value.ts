import { BLANK } from "./geometry.js"

type Codes = { readonly length: number; readonly [index: number]: number }

const HASH = 0x23
const PLUS = 0x2b
const COMMA = 0x2c
const MINUS = 0x2d
const POINT = 0x2e
const ZERO = 0x30
const NINE = 0x39

export function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE
}

/** A digit, a sign or a separator. */
export function isPartOfNumber(code: number): boolean {
  return isDigit(code) || (code >= PLUS && code <= POINT)
}

/**
 * A value as the `width` codes of its field, right-aligned; `--` if it has none. A number that is too long loses
 * decimals by rounding, and shows as `####` if that is not enough. Other text loses its end.
 */
export function fitValue(value: Codes, width: number): number[] {
  let codes: number[] = []
  for (let at = 0; at < value.length; at++) codes.push(value[at])
  if (codes.length === 0) codes = width > 1 ? [MINUS, MINUS] : [MINUS]
  if (codes.length > width) codes = isPartOfNumber(codes[0]) ? rounded(codes, width) : cut(codes, width)
  const filler = codes.length > width ? HASH : BLANK
  if (filler === HASH) codes = []
  while (codes.length < width) codes.unshift(filler)
  return codes
}

/** A number within the text goes whole or not at all. */
function cut(codes: number[], width: number): number[] {
  const isInNumber = (at: number): boolean => isPartOfNumber(codes[at]) || setsThousandsApart(codes, at)
  let end = width
  while (end > 0 && isInNumber(end) && isInNumber(end - 1)) end--
  return codes.slice(0, end)
}

function setsThousandsApart(codes: number[], at: number): boolean {
  const isGroup = codes.slice(at + 1, at + 4).filter(isDigit).length === 3 && !isDigit(codes[at + 4])
  return codes[at] === BLANK && isDigit(codes[at - 1]) && isGroup
}

/** Unchanged, and so too long, unless it is a plain decimal whose whole part fits. */
function rounded(codes: number[], width: number): number[] {
  const first = codes[0] === MINUS || codes[0] === PLUS ? 1 : 0
  let point = first
  while (point < codes.length && isDigit(codes[point])) point++
  // 1,234 may be over a thousand.
  const isDecimal = codes[point] === POINT || (codes[point] === COMMA && codes.length - point !== 4)
  if (!isDecimal || point > width || !codes.slice(point + 1).every(isDigit)) return codes
  if (point === first) {
    // As `bc` prints a fraction.
    const padded = codes.slice(point)
    padded.unshift(ZERO)
    if (first) padded.unshift(codes[0])
    return rounded(padded, width)
  }

  const end = width > point + 1 ? width : point
  const kept = codes.slice(0, end)
  if (codes[end === point ? end + 1 : end] < ZERO + 5)
    return kept.some((code) => code > ZERO) ? kept : kept.slice(first)
  for (let at = end - 1; at >= first; at--) {
    if (at === point) continue
    kept[at] = kept[at] === NINE ? ZERO : kept[at] + 1
    if (kept[at] !== ZERO) return kept
  }
  // Every digit was a 9, so the number has grown by one.
  kept.unshift(kept[0])
  kept[first] = ZERO + 1
  return kept.length > width && end > point ? rounded(kept, width) : kept
}
