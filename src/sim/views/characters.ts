import { romCharacter, withDegreeSigns } from "../../host/text/rom.js"
import type { RomName } from "../../shared/roms/index.js"
import { glyphOf, type ViewState } from "./dots.js"

/** What a reader takes each cell of a row for. A CGRAM glyph is no character. */
export function rowCharacters(state: ViewState, row: number, rom: RomName): (string | undefined)[] {
  return withDegreeSigns(
    state.visible[row].map((code) =>
      glyphOf(state, code) === undefined ? (romCharacter(rom, code) ?? " ") : undefined,
    ),
  )
}
