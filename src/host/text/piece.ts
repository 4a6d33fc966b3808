import { GLYPH_SLOTS } from "../../shared/geometry.js"
import type { RomName } from "../../shared/roms/index.js"
import { bitmapKey, type DrawnCell } from "./cell.js"
import { EMOJI_MARK, isPictureName, pictureOf } from "./emoji.js"
import { drawnBitmap } from "./font.js"
import { readInlineGlyph } from "./inline-glyph.js"
import { romCode } from "./rom.js"
import { listedStandIn, spellings, toAscii, withPlainerAscii } from "./transliterate.js"
import type { Approximation, Surface } from "./types.js"

/** The ways in which one character can be shown. */
export interface Piece {
  readonly character: string
  /** What shows without a slot. Empty only for a character that is invisible anywhere. */
  readonly codes: readonly number[]
  /** Present when those codes are a stand-in. */
  readonly approximation?: Approximation
  readonly drawing?: Drawing
  /** The drawings of its whole word. Unless all have a slot, `otherwise` shows. */
  readonly needs?: readonly Drawing[]
  readonly otherwise?: Piece
}

export interface Drawing {
  readonly cell: DrawnCell
  readonly key: string
  /** Lower ranks get a slot first. */
  readonly rank: number
}

const RANK = { widget: 0, symbol: 1, misread: 2, letter: 3 }

/** Their stand-ins would be `?`, or read as another letter of the same alphabet: п as р, ы as у, Π as Ρ. */
const MISREAD = "\\{|}~ПпЫыЙйΠΞξ"

const BLANK_BRAILLE = "\u2800"

export const UNKNOWN = "?"
const MAX_REMEMBERED = 4096

const remembered: Partial<Record<RomName, Map<string, Piece>>> = {}

export function pieceOf(grapheme: string, { rom, userSlots }: Surface): Piece {
  const slot = grapheme.charCodeAt(0)
  if (slot < GLYPH_SLOTS) {
    if (userSlots & (1 << slot)) return { character: grapheme, codes: [slot] }
    return standIn(grapheme, UNKNOWN, "undefined-glyph", rom)
  }
  const pieces = (remembered[rom] ??= new Map<string, Piece>())
  let piece = pieces.get(grapheme)
  if (!piece) {
    if (pieces.size >= MAX_REMEMBERED) pieces.clear()
    pieces.set(grapheme, (piece = resolve(grapheme, rom)))
  }
  return piece
}

export function romanised(letter: string, rom: RomName): Piece {
  return standIn(letter, firstInRom([toAscii(letter)], rom), "no-slot", rom)
}

function resolve(grapheme: string, rom: RomName): Piece {
  const code = grapheme === "\t" ? romCode(rom, " ") : romCode(rom, grapheme)
  if (code !== undefined) return { character: grapheme, codes: [code] }

  const inline = readInlineGlyph(grapheme)
  if (inline) {
    const shownAs = inline.standIn === " " ? " " : firstInRom([inline.standIn], rom)
    return drawn(standIn(grapheme, shownAs, "no-slot", rom), inline.bitmap, RANK.widget)
  }

  const character = plainCharacter(grapheme)
  const picture = pictureOf(character)
  const form = picture ?? plainForm(character)
  const codes = romCodes(rom, form)
  if (codes) return { character, codes }

  const bitmap = drawnBitmap(form)
  const spelling = firstInRom(picture ? [listedStandIn(picture) ?? EMOJI_MARK] : spellings(form), rom)
  const shownAs = isPictureName(form, spelling) ? EMOJI_MARK : spelling
  if (!bitmap) return standIn(character, shownAs, "no-shape", rom)
  return drawn(standIn(character, shownAs, "no-slot", rom), bitmap, rankOf(form))
}

/** Composed, and without variation selectors and joiners. */
export function plainCharacter(grapheme: string): string {
  return grapheme.replace(/\p{Default_Ignorable_Code_Point}/gu, "").normalize("NFC")
}

/** Spaces, full-width forms, ligatures and ℃ differ from their plain spelling in width alone. */
function plainForm(character: string): string {
  if (character === "〜") return "~"
  if (character === BLANK_BRAILLE) return " "
  return /^[\p{Zs}\uff01-\uff5e\uffe0-\uffe6\ufb00-\ufb06℃℉]/u.test(character)
    ? character.normalize("NFKC")
    : character
}

export function romCodes(rom: RomName, text: string): number[] | undefined {
  const whole = romCode(rom, text)
  if (whole !== undefined) return [whole]
  // The ROM has a katakana's voicing mark as a cell of its own.
  const parts = text
    .replace(/[\u30a1-\u30fa]/g, (kana) => kana.normalize("NFD"))
    .replace("\u3099", "゛")
    .replace("\u309a", "゜")
  const codes = Array.from(parts, (part) => romCode(rom, part))
  return codes.every((code) => code !== undefined) ? codes : undefined
}

function firstInRom(spellings: Iterable<string>, rom: RomName): string {
  for (const spelling of spellings) {
    const found =
      spelling.trim() && [spelling, withPlainerAscii(spelling)].find((text) => romCodes(rom, text))
    if (found) return found
  }
  return UNKNOWN
}

export function standIn(
  character: string,
  shownAs: string,
  reason: Approximation["reason"],
  rom: RomName,
): Piece {
  return { character, codes: romCodes(rom, shownAs)!, approximation: { character, shownAs, reason } }
}

function drawn(piece: Piece, bitmap: readonly number[], rank: number): Piece {
  // Zh may shrink to Z, but <= may not shrink to <.
  const fits = piece.codes.length === 1 || /^\p{L}/u.test(piece.character)
  const fallback = fits ? piece.codes[0] : UNKNOWN.charCodeAt(0)
  const cell = { bitmap, fallback, character: piece.character }
  return { ...piece, drawing: { cell, key: bitmapKey(bitmap), rank } }
}

function rankOf(character: string): number {
  if (/^[\u2580-\u259f]/.test(character)) return RANK.widget
  if (/^[\p{So}\u2190-\u21ff]/u.test(character)) return RANK.symbol
  return MISREAD.includes(character) ? RANK.misread : RANK.letter
}
