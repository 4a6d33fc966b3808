import { GLYPH_ROWS } from "../../../shared/geometry.js"

export type Bitmap = readonly number[]

/** Pixels written as `#` and `.`, the left one first. */
export function rowBits(pixels: string): number {
  let bits = 0
  for (const pixel of pixels) bits = (bits << 1) | (pixel === "#" ? 1 : 0)
  return bits
}

/**
 * Reads strips of shapes: a line of labels with eight lines of pixels below it. All the characters of one label
 * look alike and share its shape.
 */
export function readSheet(sheet: string): Map<string, Bitmap> {
  const shapes = new Map<string, Bitmap>()
  const lines = sheet.split("\n").filter((line) => line !== "")
  for (let top = 0; top < lines.length; top += 1 + GLYPH_ROWS) {
    const [labels, ...rows] = lines.slice(top, top + 1 + GLYPH_ROWS).map((line) => line.split(/ +/))
    labels.forEach((label, index) => {
      const bitmap = rows.map((row) => rowBits(row[index]))
      for (const character of label) shapes.set(character, bitmap)
    })
  }
  return shapes
}
