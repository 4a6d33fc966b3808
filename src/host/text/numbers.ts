import { refuse } from "../errors.js"
import { quote } from "./arguments.js"
import { ESCAPE } from "./lines.js"
import { toAscii } from "./transliterate.js"

const NUMBER = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i
/** A thousand to some, and one to others. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2},\d{3}$/

/**
 * A number as people and programs write it: with blanks or line ends around it, and a decimal point or comma.
 * NaN for anything else, and for `1,000`.
 */
export function readNumber(text: string): number {
  return AMBIGUOUS.test(plain(text)) ? NaN : readDecimal(text)
}

/** `42%`, `42,5 %`, `0.42` or `21/50`. It may lie beyond 0 to 1. NaN for anything else. */
export function readFraction(text: string): number {
  const typed = plain(text)
  const [part, whole, extra] = typed.split("/")
  // Nobody means thousands here, so 33,333% has a decimal comma.
  let fraction = readDecimal(typed)
  // Turkish puts the sign first.
  if (/^%|%$/.test(typed)) fraction = readDecimal(typed.replace("%", "")) / 100
  else if (whole !== undefined && extra === undefined) fraction = readNumber(part) / readNumber(whole)
  // A bare 42 is far more likely a percentage without its sign than something that is 42 times full.
  else if (fraction > 1) fraction = NaN
  return Number.isFinite(fraction) ? fraction : NaN
}

export function parseFraction(text: string): number {
  const fraction = readFraction(text)
  if (Number.isNaN(fraction)) refuse(`${quote(text)} is not a fraction such as 42%, 0.42 or 21/50.`)
  return fraction
}

function readDecimal(text: string): number {
  const typed = plain(text)
  return NUMBER.test(typed) ? Number(typed.replace(",", ".")) : NaN
}

/** Without colours, direction marks and blanks around it, and in ASCII, whatever script its digits and signs are in. */
function plain(text: string): string {
  return text
    .replace(ESCAPE, "")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/[\p{Nd}\u066a\u066b\u2010-\u2013\u2212\uff01-\uff5e]/gu, (sign) => toAscii(sign))
}
