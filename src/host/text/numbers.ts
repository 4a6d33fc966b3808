import { refuse } from "../errors.js"
import { quote } from "./arguments.js"
import { ESCAPE } from "./lines.js"
import { toAscii } from "./transliterate.js"

const NUMBER = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i
/** A thousand to some, and one to others. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2},\d{3}$/
/** As `df -h` and `free -h` print a size: 7.7G, 512Mi, 1,5 GB. */
const SIZE = /^(.*\d) ?(?:([KMGTP])(i?B?)|B)$/i
/** As a player prints a time: 3:45, 1:02:03. */
const CLOCK_TIME = /^\d+(?::[0-5]\d){1,2}$/

/**
 * A number as people and programs write it: with blanks or line ends around it, and a decimal point or comma.
 * NaN for anything else, and for `1,000`.
 */
export function readNumber(text: string): number {
  return AMBIGUOUS.test(plain(text)) ? NaN : readDecimal(text)
}

/** `42%`, `42,5 %`, `0.42`, `21/50`, `900M/2G` or `1:30/3:45`. It may lie beyond 0 to 1. NaN for anything else. */
export function readFraction(text: string): number {
  const typed = plain(text)
  const [part, whole, extra] = typed.split("/")
  // Nobody means thousands here, so 33,333% has a decimal comma.
  let fraction = readDecimal(typed)
  // Turkish puts the sign first.
  if (/^%|%$/.test(typed)) fraction = readDecimal(typed.replace("%", "")) / 100
  else if (whole !== undefined && extra === undefined) fraction = readRatio(part.trim(), whole.trim())
  // A bare 42 is far more likely a percentage without its sign than something that is 42 times full.
  else if (fraction > 1) fraction = NaN
  return Number.isFinite(fraction) ? fraction : NaN
}

export function parseFraction(text: string): number {
  const fraction = readFraction(text)
  if (Number.isNaN(fraction)) refuse(`${quote(text)} is not a fraction such as 42%, 0.42 or 21/50.`)
  return fraction
}

/** Both must be of one kind, since in 3/8G the 3 may be bytes or gigabytes. `df` prints no unit after 0. */
function readRatio(part: string, whole: string): number {
  const read = SIZE.test(whole) ? readBytes : CLOCK_TIME.test(whole) ? readSeconds : readNumber
  return (part === "0" ? 0 : read(part)) / read(whole)
}

function readBytes(text: string): number {
  const [, amount = "", prefix = " ", ending = ""] = SIZE.exec(text) ?? []
  const step = ending.toUpperCase() === "B" ? 1000 : 1024
  return readNumber(amount) * step ** " KMGTP".indexOf(prefix.toUpperCase())
}

function readSeconds(text: string): number {
  return CLOCK_TIME.test(text) ? text.split(":").reduce((total, part) => total * 60 + Number(part), 0) : NaN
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
