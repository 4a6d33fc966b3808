import assert from "node:assert/strict"
import { LcdError, type LcdErrorCode } from "../../../src/host/errors.js"
import { drawnBitmap } from "../../../src/host/text/font.js"
import { GLYPH_COLUMNS } from "../../../src/host/text/glyph.js"
import { InputDecoder } from "../../../src/host/text/input.js"
import {
  bitmapKey,
  type Cell,
  type DrawnCell,
  type Layout,
  romCharacter,
  type Surface,
} from "../../../src/host/text/index.js"
import type { RomName } from "../../../src/shared/roms/index.js"

export function surface(columns: number, rows: number, others: Partial<Surface> = {}): Surface {
  return { columns, rows, rom: "A00", userSlots: 0, freeSlots: 8, ...others }
}

export function isDrawn(cell: Cell): cell is DrawnCell {
  return typeof cell !== "number"
}

export function cellsOf({ rows }: Layout): Cell[] {
  return rows.flatMap((row) => row.cells)
}

export function slotsTaken(cells: readonly Cell[]): number {
  return new Set(cells.filter(isDrawn).map((cell) => bitmapKey(cell.bitmap))).size
}

/** Cells as a reader sees them. A drawing reads as the character of `alphabet` that has its shape. */
export function readCells(cells: readonly Cell[], alphabet = "", rom: RomName = "A00"): string {
  const read = (cell: Cell): string | undefined =>
    isDrawn(cell)
      ? [...alphabet].find((character) => bitmapKey(drawnBitmap(character) ?? []) === bitmapKey(cell.bitmap))
      : romCharacter(rom, cell)
  return cells.map((cell) => read(cell) ?? "\ufffd").join("")
}

export function readRows({ rows }: Layout, alphabet = ""): string[] {
  return rows.map((row) => readCells(row.cells, alphabet))
}

export function charactersFrom(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index))
}

export function assertRefused(
  action: () => unknown,
  message: RegExp,
  code: LcdErrorCode = "bad-argument",
): void {
  assert.throws(action, (error) => {
    assert.ok(error instanceof LcdError, error as Error)
    assert.equal(error.code, code)
    assert.match(error.message, message)
    return true
  })
}

/** Decodes the bytes as a single read. */
export function decodeInput(bytes: Uint8Array, encoding?: string): string {
  const decoder = new InputDecoder(encoding)
  return decoder.push(bytes) + decoder.end()
}

/** The source form, a line for each row. Bits above the five pixels are ignored, as the controller does. */
export function formatGlyph(rows: ArrayLike<number>): string {
  const pixels = (row: number): string =>
    Array.from({ length: GLYPH_COLUMNS }, (_, x) => (row & (0x10 >> x) ? "#" : ".")).join("")
  return Array.from(rows, pixels).join("\n")
}
