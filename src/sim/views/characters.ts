import { romCharacter } from "../../host/text/rom.js"
import type { RomName } from "../../shared/roms/index.js"
import { glyphOf, type ViewState } from "./dots.js"

/** ROM A00 has one ring for the degree sign and for the mark that turns these five syllables from H to P. */
const RING = "ﾟ"
const TAKES_RING = /[ﾊﾋﾌﾍﾎ]/

/** What a reader takes each cell of a row for. A CGRAM glyph is no character. */
export function rowCharacters(state: ViewState, row: number, rom: RomName): (string | undefined)[] {
  return state.visible[row]
    .map((code) => (glyphOf(state, code) === undefined ? (romCharacter(rom, code) ?? " ") : undefined))
    .map((character, column, all) =>
      character === RING && !TAKES_RING.test(all[column - 1] ?? "") ? "°" : character,
    )
}
