import type { Geometry } from "../../shared/geometry.js"

/** What the board keeps beside the screen. A call sets one without taking the display over. */
export type SettingName = `set ${"backlight" | "contrast" | "repair" | "alert" | `value ${string}`}`

/**
 * Something that a call can write. A number is a cell, counted in reading order. "skew" is a raw shift or function
 * set, "hold" is who has the display and for how long, and "claim" is taking it from the board's own screens.
 */
export type Part = number | `glyph ${number}` | "cursor" | "control" | "skew" | "hold" | "claim" | SettingName

export type Parts = ReadonlySet<Part>

export function isSetting(part: Part): part is SettingName {
  return typeof part === "string" && part.startsWith("set ")
}

export function cellPart({ columns }: Geometry, row: number, column: number): number {
  return row * columns + column
}

export function rowParts(geometry: Geometry, row: number): number[] {
  const parts: number[] = []
  for (let column = 0; column < geometry.columns; column++) parts.push(cellPart(geometry, row, column))
  return parts
}

export function addAll(parts: Set<Part>, more: Iterable<Part>): void {
  for (const part of more) parts.add(part)
}
