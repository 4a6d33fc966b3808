import { DOT_COLUMNS, isDotOn, type Dots } from "./dots.js"

const BRAILLE_BLANK = 0x2800
/** The left and right bit of each of a braille pattern's four rows. */
const BRAILLE_BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
]
/** The middle dot belongs to both halves, which keeps a symmetric shape symmetric. */
const HALVES = [
  [0, 1, 2],
  [2, 3, 4],
]

/** Every dot, two rows of them to a line. */
export function halfBlocks(dots: Dots): string[] {
  const block = (x: number, y: number): string =>
    " ▀▄█"[Number(isDotOn(dots, x, y)) + 2 * Number(isDotOn(dots, x, y + 1))]
  return Array.from({ length: Math.ceil(dots.length / 2) }, (_, line) =>
    Array.from({ length: DOT_COLUMNS }, (_, x) => block(x, 2 * line)).join(""),
  )
}

/** A cell shrunk to the 2x4 dots of one braille pattern: enough to make out a bar or a big digit in place. */
export function thumbnail(dots: Dots): string {
  const step = Math.ceil(dots.length / BRAILLE_BITS.length)
  const parts = BRAILLE_BITS.flatMap((bits, band) =>
    HALVES.map((xs, half) => {
      const ys = Array.from({ length: step }, (_, offset) => band * step + offset)
      return { bit: bits[half], count: ys.flatMap((y) => xs.filter((x) => isDotOn(dots, x, y))).length }
    }),
  )
  // Measured against the fullest part, so that a thin shape does not vanish.
  const fullest = Math.max(1, ...parts.map(({ count }) => count))
  const pattern = parts.reduce((bits, { bit, count }) => (2 * count >= fullest ? bits | bit : bits), 0)
  return String.fromCharCode(BRAILLE_BLANK + pattern)
}
