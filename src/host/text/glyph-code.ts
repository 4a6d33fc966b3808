import { GLYPH_ROWS } from "../../shared/geometry.js"
import { refuse } from "../errors.js"

/** The ways in which C, Python, BASIC and assemblers write a byte, and the base of each. */
const NUMERALS: [pattern: RegExp, base: number][] = [
  [/^((?:000)?[01]{5})$/, 2],
  [/^(?:0?b|&b|%)([01]+)u?$/i, 2],
  [/^(?:0x|&h|\$)([\da-f]+)u?$/i, 16],
  [/^([01][\da-f])h$/i, 16],
  [/^(\d{1,2})u?$/i, 10],
]
const COMMENT = /(?<![^\s,;{])(?:\/\*[^]*?(?:\*\/|$)|#[ a-z].*)|(?<![^\s,;{\d])\/\/.*/g
/** As Python prints bytes: 9, 10 and 13 come out as a tab and line ends. */
const BYTE_STRING = /b?(["']|^)((?:\\x[\da-f]{2}|\\[tnr])+)\1/gi
const NAMED_BYTES: Record<string, string> = { "\\t": "0x09", "\\n": "0x0a", "\\r": "0x0d" }
/** Not the arguments of a call. */
const INNERMOST_LIST = /(?:[{[]|(?<!\w)\()([^{}()[\]]*)[})\]]/g
const MATRIX_ROW = /^[01]{5}$/

/** Five digits of 0 and 1 are dots, and one or two are decimal. NaN for a word that is not a number. */
export function readNumeral(word: string): number {
  // A line of a sketch comes with its comma.
  const digits = word.trim().replace(/(?<=\d)_(?=\d)|,$/g, "")
  const [pattern, base] = NUMERALS.find(([pattern]) => pattern.test(digits)) ?? []
  return pattern ? parseInt(pattern.exec(digits)![1], base) : NaN
}

/** The rows in a piece of a program, without the comments, names and other lists around them. */
export function withoutCode(source: string): string {
  // With no digit, / and * and # are separators and dots.
  if (!/[\d=]/.test(source)) return source
  const code = source.replace(COMMENT, "").replace(BYTE_STRING, (_, _quote, bytes: string) => {
    const numerals = bytes.replace(/\\x..|\\./g, (byte) => `${NAMED_BYTES[byte] ?? `0${byte.slice(1)}`},`)
    return `[${numerals}]`
  })
  const lists = likeliestLists(code)
  if (lists.length > 1 && lists.every((list) => MATRIX_ROW.test(list.join("")))) {
    return lists.map((list) => list.join("")).join()
  }
  if (lists.length > 1) refuse(`This has ${lists.length} lists that could be a glyph. Give one at a time.`)
  // What is left is rows after a name, or a list in YAML.
  return lists[0]?.join() ?? code.replace(/^[^=:]*[=:]|\bb(?=["'])/g, "").replace(/^\s*- (?=\w{2})/gm, "")
}

/** A sketch also has pin numbers and sizes in brackets, but those are decimal and seldom eight. */
function likeliestLists(code: string): string[][] {
  const lists = Array.from(code.matchAll(INNERMOST_LIST), ([, list]) =>
    list.split(/[\s,]+/).filter(Boolean),
  ).filter(isMostlyNumerals)
  const isNotDecimal = (words: string[]): boolean => words.some((word) => word.length > 2)
  const isFull = (words: string[]): boolean => words.length >= GLYPH_ROWS - 1
  const signsOfGlyph = [
    (words: string[]): boolean => isNotDecimal(words) && isFull(words),
    isFull,
    isNotDecimal,
    (): boolean => true,
  ]
  return signsOfGlyph.map((sign) => lists.filter(sign)).find((found) => found.length > 0) ?? []
}

/** A list with a mistyped row must still be found, or another list would pass for the glyph. */
function isMostlyNumerals(words: string[]): boolean {
  const { length } = words.filter((word) => !Number.isNaN(readNumeral(word)))
  return length > 1 && length > words.length / 2
}
