// The package's index would load all its web components.
import { fontA00 } from "@wokwi/elements/dist/cjs/lcd1602-font-a00.js"
import { fontA02 } from "@wokwi/elements/dist/cjs/lcd1602-font-a02.js"
import { drawnBitmap } from "../../host/text/font.js"
import { romCharacter, romCode } from "../../host/text/rom.js"
import { readSheet, rowBits, type Bitmap } from "../../host/text/shapes/sheet.js"
import type { RomName } from "../../shared/roms/index.js"
import { ROM_SHAPES } from "./rom-shapes.js"

const FONT_ROWS = 8
const LEFT_STEM = ["#....", "#...."]
const RIGHT_HOOK = ["....#", ".###."]

/** Rows 9 and 10 of the tall characters of ROM A00, which the font leaves out. Model-drawn. */
const DESCENDERS: Record<number, string[] | undefined> = {
  0xe2: LEFT_STEM,
  0xe4: LEFT_STEM,
  0xe6: LEFT_STEM,
  0xe7: RIGHT_HOOK,
  0xea: ["#..#.", ".##.."],
  0xf0: LEFT_STEM,
  0xf1: ["....#", "....#"],
  0xf9: RIGHT_HOOK,
  0xff: ["#####", "#####"],
}

let romShapes: Map<string, Bitmap> | undefined

/** As many rows as the character has, from the top. */
export function romDots(rom: RomName, code: number): Bitmap {
  if (rom === "A00") return [...fontRows(fontA00, code), ...(DESCENDERS[code] ?? []).map(rowBits)]
  if (rom === "A02") return fontRows(fontA02, code)
  const character = romCharacter(rom, code)
  return character === undefined ? [] : likeness(character)
}

/** There is no font of the other ROMs, so their characters are borrowed. A02 comes last, as it sits a row lower. */
function likeness(character: string): Bitmap {
  const borrow = (rom: RomName): Bitmap | undefined => {
    const code = romCode(rom, character)
    return code === undefined ? undefined : romDots(rom, code)
  }
  romShapes ??= readSheet(ROM_SHAPES)
  return romShapes.get(character) ?? borrow("A00") ?? drawnBitmap(character) ?? borrow("A02") ?? []
}

/** The fonts have the left dot in bit 0. */
function fontRows(font: Uint8Array, code: number): number[] {
  return Array.from(font.subarray(code * FONT_ROWS, (code + 1) * FONT_ROWS), (row) =>
    [0, 1, 2, 3, 4].reduce((mirrored, bit) => (mirrored << 1) | ((row >> bit) & 1), 0),
  )
}
