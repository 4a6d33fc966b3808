import type { RomName } from "../../shared/roms/index.js"
import { cellDots, DOT_COLUMNS, isDotOn, type Dots, type ViewState } from "./dots.js"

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

/** The whole screen, with a gap between cells: in half blocks, or in braille if they would be too wide. */
export function dotForDot(state: ViewState, rom: RomName, maxColumns: number): string[] {
  const fits = state.columns * (DOT_COLUMNS + 1) - 1 <= maxColumns
  const [draw, gap] = fits ? [halfBlocks, " "] : [braille, ""]
  const rows = state.visible.map((codes, row) => {
    const cells = codes.map((_, column) => draw(cellDots(state, row, column, rom)))
    return cells[0].map((_, line) => cells.map((cell) => cell[line]).join(gap))
  })
  return rows.flatMap((lines, row) => (row === 0 ? lines : [" ".repeat(lines[0].length), ...lines]))
}

/** Every dot, four rows of them to a line of three patterns. */
function braille(dots: Dots): string[] {
  const pattern = (left: number, top: number): string => {
    const bits = BRAILLE_BITS.flatMap((pair, y) => pair.filter((_, x) => isDotOn(dots, left + x, top + y)))
    return String.fromCharCode(bits.reduce((sum, bit) => sum + bit, BRAILLE_BLANK))
  }
  return Array.from({ length: Math.ceil(dots.length / 4) }, (_, line) =>
    [0, 2, 4].map((left) => pattern(left, 4 * line)).join(""),
  )
}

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
