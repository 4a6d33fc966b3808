import { createRequire } from "node:module"
import { EMOJI_MARK } from "./emoji.js"

/** Where the general rules would change the meaning, or make a widget wider than its one cell. */
const STAND_INS: Record<string, string> = {
  "▁▂▃": "_",
  "▄▅": "-",
  "▆▇": "=",
  "▏▎▍": "|",
  "█▌▋▊▉▐▀░▒▓": "#",
  µμ: "u",
  "【〖": "[",
  "】〗": "]",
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
  ーｰ: "-",
  年: "y",
  月分: "m",
  日: "d",
  時时: "h",
  秒: "s",
  円: "Y",
  曜火水木金土: "?",
}

/** Letters that any-ascii leaves out because they are often silent, with their usual spelling when they bear no mark. */
const SILENT_LETTERS: Record<string, string> = {
  "\u0627\u07d1\u0e45\u0f68": "a", // Arabic alef, N'Ko dagbasinna, Thai lakkhangyao, Tibetan a
  "\u1900\u1980\u1981\u1a15\u1a4b": "a", // The vowel carriers of Limbu, New Tai Lue, Buginese and Tai Tham
  "\u1bc0\u1bc1\u1c23\uaaae\uaaaf\u{10d00}": "a", // Those of Batak, Lepcha, Tai Viet and Hanifi Rohingya
  "\u0640\u1843": "-", // Arabic tatweel, Mongolian long vowel sign
  "\u06e5": "w", // Arabic small waw
  "\u06e6": "y", // Arabic small yeh
  "\u0787": "'", // Thaana alifu
  "\u0a72": "i", // Gurmukhi iri
  "\u0a73": "u", // Gurmukhi ura
  "\u0ead": "o", // Lao o
  "\u110b\u1147": "ng", // Hangul ieung
}

/** For a ROM that lacks these. */
const PLAINER: Record<string, string> = { "{": "(", "|": "I", "}": ")" }

const BRAILLE = /^[\u2801-\u28ff]/
const NEGATION = "\u0338"

let anyAscii: ((text: string) => string) | undefined

/** Spellings of a character that cannot be shown as itself, the closest first. */
export function* spellings(character: string): Generator<string> {
  const listed = listedStandIn(character)
  if (listed) yield listed

  const plain = character.normalize("NFKC")
  const decomposed = plain.normalize("NFD")
  // These keep 10² from reading as 102, 1½ as 11/2, and ≠ as =.
  if (/^[⁰¹²³⁴-⁹]$/.test(character)) yield `^${plain}`
  if (/^\d+⁄\d+$/.test(plain)) yield ` ${plain.replace("⁄", "/")}`
  if (decomposed.endsWith(NEGATION)) yield `!${toAscii(decomposed.slice(0, -1))}`

  yield plain
  if (/^[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}]/u.test(plain)) yield decomposed.replace(/\p{M}/gu, "")
  // Alef in a ligature is long, and so is spelled.
  if (plain !== character && plain.includes("\u0627")) yield toAscii(plain.replaceAll("\u0627", "a"))
  yield toAscii(plain)
  yield lookUp(SILENT_LETTERS, [...plain][0]) ?? toAscii(character)
}

export function listedStandIn(character: string): string | undefined {
  return BRAILLE.test(character) ? ":" : lookUp(STAND_INS, character)
}

export function withPlainerAscii(spelling: string): string {
  return spelling.replace(/[{|}]/g, (character) => PLAINER[character])
}

export function toAscii(text: string): string {
  if (/^[ -~]*$/.test(text)) return text
  // Its tables are half a megabyte, which most runs never need.
  anyAscii ??= (createRequire(import.meta.url)("any-ascii") as typeof import("any-ascii")).default
  // It spells an emoji as its name between colons, which would push the rest of the row aside.
  return anyAscii(text).replace(/:[^:\s]+:/g, EMOJI_MARK)
}

function lookUp(table: Record<string, string>, character: string): string | undefined {
  return Object.entries(table).find(([characters]) => [...characters].includes(character))?.[1]
}
