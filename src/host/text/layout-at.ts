import { refuse } from "../errors.js"
import { checkText, quote } from "./arguments.js"
import { flow, hasInk } from "./flow.js"
import { plainLines } from "./lines.js"
import { isBlank, readPassage } from "./passage.js"
import { approximations, ration } from "./ration.js"
import type { Place, PlacedLayout, Surface } from "./types.js"

/** Text from a place onwards, wrapping to the rows below and leaving all other cells alone. */
export function layoutAt(text: string, place: Place, surface: Surface): PlacedLayout {
  checkPlace(place, surface)
  const { columns } = surface
  const room = surface.rows - place.row
  const lines = plainLines(checkText("The text", text))
  const passages = lines.slice(0, room).map((line) => readPassage(line, room * columns, surface))

  const result = ration(surface, (hasSlot) => {
    const flowed = passages.flatMap(({ pieces }, index) =>
      flow(pieces, hasSlot, { width: columns, indent: index === 0 ? place.column : 0 }),
    )
    return { rows: flowed.slice(0, room), below: flowed.slice(room) }
  })
  const runs = result.rows.map((spots, index) => ({
    row: place.row + index,
    column: index === 0 ? place.column : 0,
    cells: spots.map((spot) => spot.cell),
  }))

  const last = runs[runs.length - 1]
  const lastCell = surface.rows * columns - 1
  const overflowed = lines.length > room || result.below.length > 0
  const end = overflowed ? lastCell : Math.min(last.row * columns + last.column + last.cells.length, lastCell)
  return {
    runs: runs.filter((run) => run.cells.length > 0),
    end: { row: Math.floor(end / columns), column: end % columns },
    approximated: approximations(result),
    cut:
      passages.some((passage) => passage.more) ||
      result.below.some(hasInk) ||
      lines.slice(room).some((line) => !isBlank(line, surface)),
  }
}

export function checkPlace(place: Place, { columns, rows }: Pick<Surface, "columns" | "rows">): void {
  for (const [name, count] of Object.entries({ row: rows, column: columns })) {
    const value = place[name as keyof Place]
    if (!Number.isInteger(value) || value < 0 || value >= count) {
      refuse(
        `A ${columns}x${rows} display has no ${name} ${quote(value)}: ${name}s run from 0 to ${count - 1}.`,
      )
    }
  }
}
