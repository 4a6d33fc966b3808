import { isDigit, isPartOfNumber } from "../../shared/fit-value.js"
import { BLANK } from "../../shared/geometry.js"

const MINUS = 0x2d

/** Where in the loop `after` the cell before[offset] has gone, if the two differ only in their numbers; else -1. */
export function placeAfterChange(before: Buffer, after: Buffer, offset: number): number {
  let place = offset
  // What is at before[at] is at after[at + growth].
  let growth = 0
  for (let at = 0, numberEnd = 0; ; at = numberEnd) {
    while (at < before.length && before[at] === after[at + growth]) at += 1
    if (at === before.length && at + growth === after.length) return place % after.length

    let start = at
    while (start > numberEnd && isNumeric(before[start - 1])) start--
    numberEnd = endOfNumber(before, start)
    const newEnd = endOfNumber(after, start + growth)
    if (numberEnd < 0 || newEnd < 0 || (numberEnd === at && newEnd === at + growth)) return -1
    growth = newEnd - numberEnd
    if (offset >= numberEnd) place = offset + growth
    else if (offset >= start) place = Math.min(place, newEnd)
  }
}

/** Blanks count, since numbers are often padded with them. */
function isNumeric(code: number): boolean {
  return code === BLANK || isPartOfNumber(code)
}

/** -1 if there is neither a digit nor the `--` of a missing reading. */
function endOfNumber(codes: Buffer, at: number): number {
  let isNumber = false
  for (; at < codes.length && isNumeric(codes[at]); at++)
    if (isDigit(codes[at]) || (codes[at] === MINUS && codes[at + 1] === MINUS)) isNumber = true
  return isNumber ? at : -1
}
