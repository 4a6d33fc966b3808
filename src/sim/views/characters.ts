import { drawnCharacter } from "../../host/text/font.js"
import { romCharacter, withDegreeSigns } from "../../host/text/rom.js"
import type { RomName } from "../../shared/roms/index.js"
import { BIG_PIECE_BLOCKS, bigDigitsIn, bigPieceOf } from "./big-digits.js"
import { characterDots, glyphOf, halfOf, type ViewState } from "./dots.js"

/** By script, its letters and the letters of other scripts that have the same dots. */
const TWINS = [
  {
    script: /\p{Script=Cyrillic}/u,
    own: "АВСЕНКМОРТХасеорхуЁёІіЇїГПФЬ",
    others: "ABCEHKMOPTXaceopxyËëIiÏïΓΠΦb",
  },
  { script: /\p{Script=Greek}/u, own: "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονόμ", others: "ABEZHIKMNOPTYXovóµ" },
  { script: /\p{Script=Latin}/u, own: "ß", others: "β" },
]

/** What a reader takes each cell of a row for. Undefined for a glyph that is a picture of nothing known. */
export function rowCharacters(state: ViewState, row: number, rom: RomName): (string | undefined)[] {
  if (!halfOf(state, row).display) return state.visible[row].map(() => " ")
  const big = bigDigitsIn(state, rom).filter((digits) => row === digits.row || row === digits.row + 1)
  const cells = state.visible[row].map((code, column) => {
    if (glyphOf(state, code) === undefined) return romCharacter(rom, code) ?? " "
    const dots = characterDots(state, row, column, rom)
    if (!dots.some(Boolean)) return " "
    // The digits' bottom bar is also a sparkline's ▂.
    const isDigit = big.some(({ start, end }) => column >= start && column < end)
    return (isDigit ? undefined : drawnCharacter(dots)) ?? BIG_PIECE_BLOCKS[bigPieceOf(dots)]
  })
  return inOneScript(withDegreeSigns(cells))
}

/** "Привет" is on the screen with a Latin p and e, at which a screen reader would stumble. "MΩ" is too short to tell. */
function inOneScript(cells: (string | undefined)[]): (string | undefined)[] {
  const text = cells.map((cell) => (cell?.length === 1 ? cell : " ")).join("")
  for (const { 0: word, index } of text.matchAll(/\p{L}{3,}/gu)) {
    for (const { script, own, others } of TWINS) {
      const letters = [...word].map((letter) => own[others.indexOf(letter)] ?? letter)
      if (!script.test(word) || !letters.every((letter) => script.test(letter))) continue
      cells.splice(index, letters.length, ...letters)
    }
  }
  return cells
}
