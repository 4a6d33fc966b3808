/** Model-drawn pieces of two-row digits. Bit 4 is the left pixel. */
export const BIG_GLYPHS: number[][] = [
  [0x03, 0x07, 0x07, 0x07, 0x07, 0x07, 0x07, 0x03], // left post
  [0x18, 0x1c, 0x1c, 0x1c, 0x1c, 0x1c, 0x1c, 0x18], // right post
  [0x1f, 0x1f, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00], // top bar
  [0x1f, 0x1f, 0x00, 0x00, 0x00, 0x00, 0x1f, 0x1f], // top and bottom bars
  [0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x0e, 0x0e], // dot
  [0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x1f, 0x1f], // bottom bar
]

export const BIG_CHARACTERS = "0123456789:.- "

/**
 * For each of BIG_CHARACTERS its top row, then its bottom row: a digit is an index into BIG_GLYPHS, a space a
 * blank. The posts leave their own margin, so shapes stand side by side with no gap: HH:MM takes 13 columns.
 */
export const BIG_SHAPES: string[] = [
  "021" + "051",
  "  1" + "  1",
  " 21" + "03 ",
  " 21" + " 31",
  "0 1" + " 21",
  "02 " + " 31",
  "02 " + "031",
  " 21" + "  1",
  "021" + "031",
  "021" + " 31",
  "4" + "4",
  " " + "4",
  " " + "2",
  "   " + "   ",
]
