export { bitmapKey, type Cell, type CellRow, type DrawnCell } from "./cell.js"
export { checkPlace, layoutAt } from "./layout-at.js"
export { layoutTail } from "./layout-tail.js"
export * from "./layout.js"
export { ROM_NAMES, romCharacter, romCode } from "./rom.js"
export type * from "./types.js"

export { glyph, parseGlyph, type GlyphSource } from "./glyph.js"
export { icon, iconNames, type IconName } from "./icons.js"
export { expandMarkup, parseFraction } from "./markup.js"
export { bar, bigDigits, sparkline, type SparklineOptions } from "./widgets.js"

export { InputDecoder, MAX_INPUT_BYTES, readInput, type InputOptions } from "./input.js"
export { TailBuffer } from "./tail-buffer.js"
