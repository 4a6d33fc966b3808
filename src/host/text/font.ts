import { GLYPH_ROWS } from "../../shared/geometry.js"
import { romCode } from "./rom.js"
import { ACCENTS_ABOVE, ACCENTS_BELOW } from "./shapes/accents.js"
import { ROM_LETTERS, SHORT_LETTERS } from "./shapes/bases.js"
import { CYRILLIC } from "./shapes/cyrillic.js"
import { GREEK } from "./shapes/greek.js"
import { KANJI } from "./shapes/kanji.js"
import { LATIN } from "./shapes/latin.js"
import { PICTURES } from "./shapes/pictures.js"
import { readSheet, rowBits, type Bitmap } from "./shapes/sheet.js"
import { BLOCKS, SYMBOLS } from "./shapes/symbols.js"

const HORN = "\u031b"
const BOTTOM_ROW = GLYPH_ROWS - 1

// Parsed on first use, so plain ASCII text never pays for it.
let sheets: Record<"whole" | "rom" | "short", Map<string, Bitmap>> | undefined

function shapes(): NonNullable<typeof sheets> {
  return (sheets ??= {
    whole: readSheet(LATIN + GREEK + CYRILLIC + KANJI + SYMBOLS + PICTURES + BLOCKS),
    rom: readSheet(ROM_LETTERS),
    short: readSheet(SHORT_LETTERS),
  })
}

/** Eight rows from the top, bit 4 the left pixel, on the baseline of ROM A00. */
export function drawnBitmap(character: string): readonly number[] | undefined {
  return shapes().whole.get(character.normalize("NFC")) ?? braille(character) ?? compose(character)
}

const FIRST_BRAILLE = 0x2800
/** The left and the right dot of each of a Braille pattern's four rows, as bits of its code point. */
const BRAILLE_ROWS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
]

/** Terminal programs make their spinners and graphs of these. */
function braille(character: string): Bitmap | undefined {
  const dots = character.charCodeAt(0) - FIRST_BRAILLE
  if (!(dots > 0 && dots <= 0xff)) return undefined
  return BRAILLE_ROWS.flatMap(([left, right]) => [
    (dots & left ? 0b11000 : 0) | (dots & right ? 0b00011 : 0),
    0,
  ])
}

/** A letter with at most one accent above and one below: more would not be legible in eight rows. */
function compose(character: string): Bitmap | undefined {
  const [first, ...marks] = character.normalize("NFD")
  if (marks.length === 0) return undefined
  const above = marks.flatMap((mark) => ACCENTS_ABOVE[mark] ?? [])
  const below = marks.flatMap((mark) => ACCENTS_BELOW[mark] ?? [])
  const horns = marks.filter((mark) => mark === HORN)
  if (above.length > 2 || below.length > 1) return undefined
  if (above.length / 2 + below.length + horns.length < marks.length) return undefined

  const letter = (asciiTwin(first) + horns.join("")).normalize("NFC")
  const { whole, rom, short } = shapes()
  const base = (above.length > 0 ? short.get(letter) : undefined) ?? rom.get(letter) ?? whole.get(letter)
  if (!base) return undefined
  // A horn reaches into the second row, but only at the right edge.
  if (above.length > 0 && (base[0] !== 0 || base[1] > horns.length)) return undefined
  if (below.length > 0 && base[BOTTOM_ROW] !== 0) return undefined

  const bitmap = [...base]
  above.forEach((pixels, row) => (bitmap[row] |= rowBits(pixels)))
  if (below.length > 0) bitmap[BOTTOM_ROW] = rowBits(below[0])
  return bitmap
}

/** Cyrillic Е and Greek Ε take their accents as Latin E does. */
function asciiTwin(letter: string): string {
  const code = romCode("A00", letter)
  return code !== undefined && code <= 0x7a && /\p{L}/u.test(letter) ? String.fromCharCode(code) : letter
}

/** ASCII to Cyrillic, then Vietnamese: the blocks in which `compose` finds letters. */
const LETTER_BLOCKS = [
  [0x21, 0x4ff],
  [0x1e00, 0x1eff],
]
let charactersByBitmap: Map<string, string> | undefined

/** The inverse of `drawnBitmap`. Of characters that look alike, the first in Unicode. */
export function drawnCharacter(bitmap: readonly number[]): string | undefined {
  charactersByBitmap ??= new Map(
    LETTER_BLOCKS.flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index)),
    )
      .concat([...shapes().whole.keys()])
      .reverse()
      .map((character) => [drawnBitmap(character)?.join() ?? "", character]),
  )
  return charactersByBitmap.get(bitmap.map((row) => row & 0x1f).join())
}
