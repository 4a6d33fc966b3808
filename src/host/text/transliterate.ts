import { createRequire } from "node:module"

/** Where the general rules would change the meaning, or make a widget wider than its one cell. */
const STAND_INS: Record<string, string> = {
  "▁▂▃": "_",
  "▄▅": "-",
  "▆▇": "=",
  "▏▎▍": "|",
  "█▌▋▊▉▐▀░▒▓": "#",
  "€": "EUR",
  "≤": "<=",
  "≥": ">=",
  "±": "+-",
  "…": "...",
  "✓✔✅": "v",
  "✗✘❌": "x",
  "▶►": ">",
  "◀◄": "<",
  "⚠⚡": "!",
}

const NEGATION = "\u0338"

let anyAscii: ((text: string) => string) | undefined

/** Spellings of a character that cannot be shown as itself, the closest first. */
export function* spellings(character: string): Generator<string> {
  const listed = Object.keys(STAND_INS).find((characters) => characters.includes(character))
  if (listed) yield STAND_INS[listed]

  const plain = character.normalize("NFKC")
  const decomposed = plain.normalize("NFD")
  // These keep 10² from reading as 102, 1½ as 11/2, and ≠ as =.
  if (/^[⁰¹²³⁴-⁹]$/.test(character)) yield `^${plain}`
  if (/^\d+⁄\d+$/.test(plain)) yield ` ${plain.replace("⁄", "/")}`
  if (decomposed.endsWith(NEGATION)) yield `!${toAscii(decomposed.slice(0, -1))}`

  yield plain
  if (/^[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}]/u.test(plain)) yield decomposed.replace(/\p{M}/gu, "")
  yield toAscii(plain)
}

export function toAscii(text: string): string {
  // Its tables are half a megabyte, which most runs never need.
  anyAscii ??= (createRequire(import.meta.url)("any-ascii") as typeof import("any-ascii")).default
  return anyAscii(text)
}
