import { refuse } from "../errors.js"
import { quote } from "./arguments.js"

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
  if (typed.endsWith("%")) fraction = readDecimal(typed.slice(0, -1)) / 100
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

/** Without blanks around it, and with ASCII for a typeset minus and for full-width digits and signs. */
function plain(text: string): string {
  return text
    .trim()
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
}
