import { CGRAM_BYTES, controllerOf, GLYPH_SLOTS } from "../../shared/geometry.js"
import { bitmapKey, type Cell, type Layout, layoutScreen, type Overflow } from "../text/index.js"
import { bitmapsOf, slotOf } from "./board-state.js"
import type { DisplayInfo } from "./description.js"
import type { Reading } from "./reading.js"

/** Whether `show(text, { overflow })` would leave nothing out, with every glyph slot free. */
export function fits(text: string, info: DisplayInfo, overflow: Overflow): boolean {
  return !layOut(text, info, overflow).cut
}

/** Whether a row that was read shows this line, or a step of its marquee. */
export function showsLine(reading: Reading, row: number, line: string, info: DisplayInfo): boolean {
  const [{ cells, stepMs }] = layOut(line, info, "scroll").rows
  const bitmaps = bitmapsOf(Uint8Array.from(reading.cgram.slice(controllerOf(info, row) * CGRAM_BYTES)))
  const isShownBy = (cell: Cell, code: number): boolean => {
    if (typeof cell === "number") return cell === code
    const slot = slotOf(code)
    return slot === undefined ? cell.fallback === code : bitmapKey(cell.bitmap) === bitmapKey(bitmaps[slot])
  }
  const startsAt = (start: number): boolean =>
    reading.visible[row].every((code, column) => isShownBy(cells[(start + column) % cells.length], code))
  return stepMs === undefined ? startsAt(0) : cells.some((_, start) => startsAt(start))
}

function layOut(text: string, { columns, rows, rom }: DisplayInfo, overflow: Overflow): Layout {
  return layoutScreen(text, { columns, rows, rom, userSlots: 0, freeSlots: GLYPH_SLOTS }, { overflow })
}
