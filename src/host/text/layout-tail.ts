import { checkText } from "./arguments.js"
import { flow } from "./flow.js"
import { isJapanese } from "./japanese.js"
import { fillScreen } from "./layout.js"
import { plainLines } from "./lines.js"
import { readPassage } from "./passage.js"
import type { Piece } from "./piece.js"
import { approximations, ration } from "./ration.js"
import type { Layout, Surface } from "./types.js"

/** Far more than any screen shows. Of a longer line, only the end is wrapped. */
const MAX_WRAPPED_ROWS = 256

/** The newest lines as a terminal shows them: from the top until the screen is full, then scrolling. */
export function layoutTail(lines: readonly string[], surface: Surface): Layout {
  const newest = lines
    .slice(-surface.rows)
    .flatMap((line) => plainLines(checkText("A line", line)))
    .slice(-surface.rows)
  const japanese = newest.some(isJapanese)
  const passages = newest.map((line) => readEnd(line, surface, japanese))
  const result = ration(surface, (hasSlot) => ({
    rows: passages
      .flatMap((pieces) => flow(pieces, hasSlot, { width: surface.columns }))
      .slice(-surface.rows),
  }))
  return { rows: fillScreen(result.rows, surface), approximated: approximations(result), cut: false }
}

function readEnd(line: string, surface: Surface, japanese: boolean): readonly Piece[] {
  const { pieces } = readPassage(line, Infinity, surface, japanese)
  const droppedRows = Math.max(Math.ceil(pieces.length / surface.columns) - MAX_WRAPPED_ROWS, 0)
  return pieces.slice(droppedRows * surface.columns)
}
