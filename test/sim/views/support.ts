import type { ScreenSize } from "../../../src/sim/model/cells.js"
import type { Dots } from "../../../src/sim/views/dots.js"
import type { PinDriver } from "../../support/pin-driver.js"
import { started } from "../model/support.js"

/** Lopsided both ways, so that a mirrored picture shows. */
export const FLAG = ["####.", "#...#", "####.", "#....", "#....", "#....", "#....", "##..."]

export function rowsOfDots(picture: string[]): number[] {
  return picture.map((row) => parseInt(row.replaceAll("#", "1").replaceAll(".", "0"), 2))
}

export function pictureOf(dots: Dots): string[] {
  return dots.map((row) => row.toString(2).padStart(5, "0").replaceAll("1", "#").replaceAll("0", "."))
}

/** The state of a module that has `FLAG` as glyph 1, after this work. */
export function shown(work: (driver: PinDriver) => unknown, size: ScreenSize = { columns: 8, rows: 2 }) {
  const { module, driver } = started(4, size)
  work(driver.instruction(0x48).write(rowsOfDots(FLAG)).instruction(0x80))
  return module.state()
}
