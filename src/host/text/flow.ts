import { BLANK } from "../../shared/geometry.js"
import type { Cell } from "./cell.js"
import type { Drawing, Piece } from "./piece.js"

const TAB_COLUMNS = 4

/** A cell, and the character that it shows all or part of. */
export interface Spot {
  readonly cell: Cell
  readonly piece: Piece
}

export type HasSlot = (drawing: Drawing, piece: Piece) => boolean

export interface FlowOptions {
  readonly width: number
  /** The column at which the first row starts. */
  readonly indent?: number
  /** Break at a space where the row has one. */
  readonly words?: boolean
}

/** Breaks one line into at least one row. A line that exactly fills a row adds no empty row after it. */
export function flow(pieces: readonly Piece[], hasSlot: HasSlot, options: FlowOptions): Spot[][] {
  const rows: Spot[][] = [[]]
  let row = rows[0]
  let indent = options.indent ?? 0
  let inWord = false

  const put = (cell: Cell, piece: Piece): void => {
    if (indent + row.length === options.width) {
      if (options.words && isSpace(piece)) return
      row = options.words ? breakAtSpace(row, inWord) : []
      rows.push(row)
      indent = 0
    }
    row.push({ cell, piece })
    inWord = !isSpace(piece)
  }

  for (const piece of pieces) {
    if (isSpace(piece)) inWord = false
    if (piece.otherwise && !piece.needs!.every((drawing) => hasSlot(drawing, piece))) {
      for (const code of piece.otherwise.codes) put(code, piece.otherwise)
    } else if (piece.drawing && hasSlot(piece.drawing, piece)) put(piece.drawing.cell, piece)
    else if (piece.character !== "\t") for (const code of piece.codes) put(code, piece)
    else {
      // As on a terminal, a tab stops at the end of the row.
      const column = indent + row.length
      const stop = Math.min(column + TAB_COLUMNS - (column % TAB_COLUMNS), options.width)
      for (let at = column; at < stop; at++) put(BLANK, piece)
    }
  }
  return rows
}

export function hasInk(spots: readonly Spot[]): boolean {
  return spots.some((spot) => spot.cell !== BLANK)
}

function isSpace({ character }: Piece): boolean {
  return character === " " || character === "\t" || character === "\u3000"
}

/** Takes an unfinished word off a full row, and drops the spaces before it. A row's only word stays. */
function breakAtSpace(row: Spot[], inWord: boolean): Spot[] {
  const start = inWord ? row.findLastIndex((spot) => isSpace(spot.piece)) + 1 : row.length
  const end = row.slice(0, start).findLastIndex((spot) => !isSpace(spot.piece)) + 1
  return end === 0 ? [] : row.splice(end).slice(start - end)
}
