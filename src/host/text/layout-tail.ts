import { checkText } from "./arguments.js"
import { flow } from "./flow.js"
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
    .map((line) => readEnd(line, surface))
  const result = ration(surface, (hasSlot) => ({
    rows: newest.flatMap((pieces) => flow(pieces, hasSlot, { width: surface.columns })).slice(-surface.rows),
  }))
  return { rows: fillScreen(result.rows, surface), approximated: approximations(result), cut: false }
}

function readEnd(line: string, surface: Surface): readonly Piece[] {
  const { pieces } = readPassage(line, Infinity, surface)
  const droppedRows = Math.max(Math.ceil(pieces.length / surface.columns) - MAX_WRAPPED_ROWS, 0)
  return pieces.slice(droppedRows * surface.columns)
}
