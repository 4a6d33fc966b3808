import { BLANK, SECOND_LINE, type Controller } from "./controller.js"

export interface ScreenSize {
  columns: number
  rows: number
  /** One row whose right half is the controller's second line, as on most 16x1 modules. */
  split?: boolean
}

export interface CellPosition {
  row: number
  column: number
}

/** A controller holds 80 cells, so a 40x4 has two. */
export function controllerCount({ columns, rows }: ScreenSize): number {
  return rows === 4 && columns > 20 ? 2 : 1
}

export function visibleCodes(size: ScreenSize, controller: Controller): number[][] {
  return cellAddresses(size, controller).map((addresses) =>
    addresses.map((address) => (address === undefined ? BLANK : controller.ddram[address])),
  )
}

export function cursorCell(size: ScreenSize, controller: Controller): CellPosition | null {
  if (controller.addressTarget !== "ddram") return null
  for (const [row, addresses] of cellAddresses(size, controller).entries()) {
    const column = addresses.indexOf(controller.addressCounter)
    if (column >= 0) return { row, column }
  }
  return null
}

/** The DDRAM address behind each cell. Cells on the second line have none while only one line is driven. */
function cellAddresses(
  { columns, rows, split }: ScreenSize,
  controller: Controller,
): (number | undefined)[][] {
  const address = (line: number, position: number): number | undefined =>
    line < controller.lines
      ? line * SECOND_LINE + ((position + controller.shiftLeft) % controller.lineLength)
      : undefined
  const half = columns / 2
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) =>
      split
        ? address(Math.floor(column / half), column % half)
        : // The third and fourth rows continue the first and second.
          address(row % 2, Math.floor(row / 2) * columns + column),
    ),
  )
}
