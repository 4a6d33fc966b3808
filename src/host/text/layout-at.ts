import { refuse } from "../errors.js"
import { checkText, quote } from "./arguments.js"
import { flow, hasInk } from "./flow.js"
import { isJapanese } from "./japanese.js"
import { LINE_END, plainLines } from "./lines.js"
import { isBlank, readPassage } from "./passage.js"
import { approximations, ration } from "./ration.js"
import type { Carry, Place, PlacedLayout, Surface } from "./types.js"

/** What the text before has done already, of a line end that starts this one. */
const DONE_ALREADY = { wrapped: new RegExp(`^(?:${LINE_END.source})`), "\r": /^\n/, "\n": /^\r/ }

/**
 * Text from a place onwards, wrapping to the rows below and leaving all other cells alone. To go on after another
 * text, give its `end` and its `carry`.
 */
export function layoutAt(text: string, place: Place, surface: Surface, carry?: Carry): PlacedLayout {
  checkPlace(place, surface)
  const { columns } = surface
  checkText("The text", text)
  const room = carry === "full" ? 0 : surface.rows - place.row
  const fresh = carry && carry !== "full" ? text.replace(DONE_ALREADY[carry], "") : text
  const lines = plainLines(fresh)
  const japanese = isJapanese(text)
  const passages = lines.slice(0, room).map((line) => readPassage(line, room * columns, surface, japanese))

  const result = ration(
    surface,
    (hasSlot) => {
      const flowed = passages.flatMap(({ pieces }, index) =>
        flow(pieces, hasSlot, { width: columns, indent: index === 0 ? place.column : 0 }),
      )
      return { rows: flowed.slice(0, room), below: flowed.slice(room) }
    },
    place.row,
  )
  const runs = result.rows.map((spots, index) => ({
    row: place.row + index,
    column: index === 0 ? place.column : 0,
    cells: spots.map((spot) => spot.cell),
  }))

  const last = runs.at(-1)
  const cellCount = surface.rows * columns
  const overflowed = !last || lines.length > room || result.below.length > 0
  const next = overflowed ? cellCount : last.row * columns + last.column + last.cells.length
  const end = Math.min(next, cellCount - 1)
  if (next === cellCount) carry = "full"
  else if (next % columns === 0 && last!.cells.length > 0) carry = "wrapped"
  else if (text !== "") carry = halfLineEnd(text, carry)
  return {
    runs: runs.filter((run) => run.cells.length > 0),
    end: { row: Math.floor(end / columns), column: end % columns },
    carry,
    approximated: approximations(result),
    cut:
      passages.some((passage) => passage.more) ||
      result.below.some(hasInk) ||
      lines.slice(room).some((line) => !isBlank(line, surface)),
  }
}

/** The CR or LF at the end of a text, unless it completes a pair. */
function halfLineEnd(text: string, before: Carry | undefined): Carry | undefined {
  const last = `${before ?? ""}${text}`.replace(/\r\n|\n\r/g, " ").at(-1)
  return last === "\r" || last === "\n" ? last : undefined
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
