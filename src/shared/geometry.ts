export interface Geometry {
  columns: number
  rows: number
  /** A one-row module whose right half is the controller's second line, as on most 16x1 modules. */
  split?: boolean
}

export const DDRAM_BYTES = 80
export const CGRAM_BYTES = 64
export const LINE_BYTES = 40
export const SECOND_LINE_ADDRESS = 0x40
export const GLYPH_SLOTS = 8
export const GLYPH_ROWS = 8
export const BLANK = 0x20

/** A 40x4 has two controllers, each of which is a 40x2. */
export function controllerCount(geometry: Geometry): number {
  return geometry.columns * geometry.rows > DDRAM_BYTES ? 2 : 1
}

export function controllerOf(geometry: Geometry, row: number): number {
  return controllerCount(geometry) === 2 ? row >> 1 : 0
}

export function usesTwoLines(geometry: Geometry): boolean {
  return geometry.rows > 1 || !!geometry.split
}

/** How many neighbouring cells of a row have neighbouring addresses. */
export function runLength(geometry: Geometry): number {
  return geometry.split ? geometry.columns >> 1 : geometry.columns
}

export function cellAddress(geometry: Geometry, row: number, column: number): number {
  const run = runLength(geometry)
  if (column >= run) return SECOND_LINE_ADDRESS + column - run
  // Rows 2 and 3 continue rows 0 and 1, unless they have a controller of their own.
  return (row & 1) * SECOND_LINE_ADDRESS + ((row >> 1) - controllerOf(geometry, row)) * run + column
}

/** Where an address lies in the 80 bytes of display memory, or -1 where the controller has none. */
export function ddramIndex(address: number, twoLines: boolean): number {
  if (!twoLines) return address < DDRAM_BYTES ? address : -1
  const offset = address & (SECOND_LINE_ADDRESS - 1)
  if (offset >= LINE_BYTES) return -1
  return address < SECOND_LINE_ADDRESS ? offset : LINE_BYTES + offset
}

export function ddramAddress(index: number, twoLines: boolean): number {
  return twoLines && index >= LINE_BYTES ? index - LINE_BYTES + SECOND_LINE_ADDRESS : index
}

/** A cell's place in the 80 bytes of its controller's display memory. */
export function cellIndex(geometry: Geometry, row: number, column: number): number {
  return ddramIndex(cellAddress(geometry, row, column), usesTwoLines(geometry))
}
