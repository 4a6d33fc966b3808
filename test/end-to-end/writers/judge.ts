import type { SimulatedBoard } from "../../../src/sim/index.js"
import { BLANK, cursors, type Look, looks } from "../../support/watch.js"
import type { View } from "./reference.js"

const CLEAR = 0x01

/** Holds the screen against the views that may show, after every operation on the bus. */
export class Judge {
  /** The first thing that was wrong. */
  fault?: string
  /** Scripts that were made apart may have one letter in two slots, and it is then drawn anew. */
  lettersMayMove = false
  /** An update that takes several packets can be held up between them. */
  isLinkFaulty = false
  /** From a restart until the firmware has cleared the screen, the controller may be out of step. */
  isStarting = true
  operations = 0
  private views: View[]
  private oneLineSinceMs?: number
  private memory = Buffer.alloc(0)
  private readonly strangeSinceMs = new Map<string, number>()

  /** `limitMs` is how long a cell that changes may show neither its old picture nor its new one. */
  constructor(
    private readonly board: SimulatedBoard,
    private readonly limitMs: number,
    ...views: View[]
  ) {
    this.views = views
    board.module.onOperation = ({ timeNs, kind, value, half = 1 }) => {
      if (kind === "instruction" && value === CLEAR && half === 1) this.isStarting = false
      if (!this.isStarting) this.fault ??= this.check(timeNs / 1e6)
    }
  }

  /** From now on this view may show too. */
  allow(view: View): void {
    this.views.push(view)
  }

  /** From now on only the newest may. */
  settle(): void {
    this.views = this.views.slice(-1)
    this.lettersMayMove = this.isLinkFaulty = false
  }

  /** A marquee may be in the middle of a step, so it counts only with `marquees`. */
  showsNewest({ marquees = true } = {}): boolean {
    const { rows } = this.views.at(-1)!
    return looks(this.board).every((cells, row) => {
      const loop = rows[row]
      const startsAt = (start: number) => cells.every((look, at) => look === loop[(start + at) % loop.length])
      return loop.length === cells.length
        ? startsAt(0)
        : !marquees || loop.some((_, start) => startsAt(start))
    })
  }

  private check(nowMs: number): string | undefined {
    this.operations++
    const stray = cursors(this.board).find((cell) => !this.views.some(({ cursor }) => cursor === cell))
    if (stray) return `a cursor shows at ${stray}`
    // To get a 4-bit bus back in step, repair must pass through 8-bit mode, in which it cannot ask for two lines.
    if (this.board.module.controllers.some(({ lines }) => lines === 1)) {
      return nowMs - (this.oneLineSinceMs ??= nowMs) > this.limitMs / 5
        ? "only one line is driven"
        : undefined
    }
    this.oneLineSinceMs = undefined
    if (!this.hasChanged() && this.strangeSinceMs.size === 0) return
    for (const [row, cells] of looks(this.board).entries()) {
      for (const [column, look] of cells.entries()) {
        const wanted = this.views.flatMap(({ rows }) =>
          rows[row].length > cells.length ? rows[row] : rows[row][column],
        )
        const fault = this.checkCell(`${row},${column}`, look, wanted, nowMs)
        if (fault)
          return `cell ${row},${column} ${fault}: it has ${look}, not ${[...new Set(wanted)].join(" or ")}`
      }
    }
  }

  /** Most operations are repair, and change nothing. */
  private hasChanged(): boolean {
    const before = this.memory
    this.memory = Buffer.concat(
      this.board.module.controllers.flatMap(({ ddram, cgram, display, shiftLeft }) => [
        ddram,
        cgram,
        Uint8Array.of(Number(display), shiftLeft),
      ]),
    )
    return !this.memory.equals(before)
  }

  private checkCell(cell: string, look: Look, wanted: Look[], nowMs: number): string | undefined {
    const strangeMs = nowMs - (this.strangeSinceMs.get(cell) ?? nowMs)
    if (strangeMs > this.limitMs && !this.isLinkFaulty) return `was wrong for ${Math.round(strangeMs)} ms`
    if (wanted.includes(look)) return void this.strangeSinceMs.delete(cell)
    if (!this.strangeSinceMs.has(cell)) this.strangeSinceMs.set(cell, nowMs)
    const mayMove = this.lettersMayMove && typeof wanted[0] === "string"
    if (wanted.every((each) => each === wanted[0]) && !mayMove) return "blinks"
    if (look !== BLANK && !isPartlyRedrawn(look, wanted)) return "shows a third picture"
  }
}

/** A user's glyph is redefined under its cells, a row of dots at a time. */
function isPartlyRedrawn(look: Look, wanted: Look[]): boolean {
  const glyphs = wanted.filter((each) => typeof each === "string").map((each) => each.split(","))
  const isUsers = (rows: string[]) => rows[7] === "31"
  const rows = String(look).split(",")
  return isUsers(rows) && rows.every((dots, y) => glyphs.some((glyph) => isUsers(glyph) && glyph[y] === dots))
}
