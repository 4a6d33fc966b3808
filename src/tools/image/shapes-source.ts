import type { DrawnCell } from "../../host/text/cell.js"
import {
  bar,
  graphemes,
  icon,
  type IconName,
  iconNames,
  romCharacter,
  romCode,
} from "../../host/text/index.js"
import { isJapanese, pieceInContext } from "../../host/text/japanese.js"
import { pieceOf } from "../../host/text/piece.js"
import type { Surface } from "../../host/text/types.js"
import type { RomName } from "../../shared/roms/index.js"

// The board has no font of its own. It gets the host's shapes and spellings, for the text that it can meet.

export const SHAPES_FILE = "src/firmware/text/shapes.generated.ts"

/** Every firmware draws these where its ROM lacks them, also in text that arrives while it runs. */
const COMMON_LETTERS = "\\{|}~ÄÖÜäöüßÅåÆæØøéèêàçñ€°"
/** By the number of pixel columns that are on. */
const BAR_CELLS = ` ${[1, 2, 3, 4, 5].map((columns) => bar(columns / 5, 1)).join("")}`
const JAPANESE_WORD = /[\u3005-\u30ff\u3400-\u9fff]+/g
const FIRST_PRIVATE_USE = 0xf0000

export interface ShapesWanted {
  strings: Iterable<string>
  rom: RomName
  icons: readonly IconName[]
  hasBars: boolean
}

/** For the stock firmware, and for programs that `devs` builds. */
export function stockShapesSource(): string {
  return shapesSource({ strings: [], rom: "ascii", icons: iconNames, hasBars: true })
}

export function shapesSource({ strings, rom, icons, hasBars }: ShapesWanted): string {
  const letters = new Map<string, DrawnCell>()
  const spellings = new Map<string, string>()
  const spell = (codes: readonly number[]): string => codes.map((code) => romCharacter(rom, code)).join("")
  const add = (grapheme: string, rom: RomName): void => {
    if (/^\p{Cc}|\p{Cs}/u.test(grapheme)) return
    if (isOneCodePoint(grapheme) && romCode(rom, grapheme) !== undefined) return
    const { drawing, codes } = pieceOf(grapheme, oneCell(rom))
    if (!drawing) return void spellings.set(grapheme, spell(codes))
    // The board looks up one code point at a time.
    const letter =
      [grapheme, drawing.cell.character ?? ""].find(isOneCodePoint) ??
      String.fromCodePoint(FIRST_PRIVATE_USE + letters.size)
    letters.set(letter, drawing.cell)
    if (letter !== grapheme) spellings.set(grapheme, letter)
  }
  for (const letter of COMMON_LETTERS) add(letter, "ascii")
  const texts = [...strings, ...icons.map(icon), hasBars ? BAR_CELLS : ""]
  for (const grapheme of new Set(texts.flatMap((text) => [...graphemes(text)]))) add(grapheme, rom)
  // Kana and kanji are spelled by their neighbours, so each word of them gets an entry of its own.
  for (const text of texts.filter(isJapanese)) {
    for (const { 0: word, index } of text.matchAll(JAPANESE_WORD)) {
      let at = index
      const pieces = [...graphemes(word)].map((grapheme) => {
        const piece = pieceInContext(
          grapheme,
          text,
          (at += grapheme.length) - grapheme.length,
          true,
          oneCell(rom),
        )
        return piece.drawing ? grapheme : spell(piece.codes)
      })
      spellings.set(word, pieces.join(""))
    }
  }

  const cells = [...letters.values()]
  // Longest first, since one may be the start of another.
  const entries = [...spellings].filter(([from, to]) => from !== to).sort(([a], [b]) => b.length - a.length)
  const hex = (bytes: number[]): string => `hex\`${Buffer.from(bytes).toString("hex")}\``
  return `// Written by src/tools/image/shapes-source.ts.

/** The letters that the board can draw. For each, SHAPES has eight rows, and STAND_INS a code for when no slot is free. */
export const LETTERS = ${JSON.stringify([...letters.keys()].join(""))}
export const SHAPES = ${hex(cells.flatMap(({ bitmap }) => bitmap))}
export const STAND_INS = ${hex(cells.map(({ fallback }) => fallback))}
/** A line for each character that is written in another way: itself, a tab, and that way. */
export const SPELLINGS: string = ${JSON.stringify(entries.map(([from, to]) => `${from}\t${to}\n`).join(""))}

export const BAR_CELLS = ${JSON.stringify(BAR_CELLS)}
export const ICONS = ${JSON.stringify(icons.map((name) => ` ${name}=${icon(name)}`).join(""))}
export type IconName = ${iconNames.map((name) => JSON.stringify(name)).join(" | ")}
`
}

function oneCell(rom: RomName): Surface {
  return { columns: 1, rows: 1, rom, userSlots: 0, freeSlots: 1 }
}

function isOneCodePoint(text: string): boolean {
  return [...text].length === 1
}
