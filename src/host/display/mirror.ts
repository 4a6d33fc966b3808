import { BLANK, cellIndex, type Geometry, GLYPH_ROWS, GLYPH_SLOTS } from "../../shared/geometry.js"
import { Op } from "../../shared/protocol.js"
import { bitmapKey } from "../text/index.js"
import { bitmapsOf, type BoardState, type CodeRow, slotOf } from "./board-state.js"
import { holdOperation, littleEndian, operation, type EncodedOp } from "./operations.js"
import { drawnCells, type Picture } from "./picture.js"

const SLOTS = Array.from({ length: GLYPH_SLOTS }, (_, slot) => slot)

/** What a board will hold once all that was sent has arrived. Whatever is undefined is not known, and is sent whole. */
export class Mirror {
  /** The revision of the picture that the board was last sent. */
  revision = -1
  private rows: (CodeRow | undefined)[] = []
  /** The bitmap that each slot was last given. It stays as a hint when `slotsKnown` is lost. */
  private slotKeys: (string | undefined)[] = []
  private slotsKnown = false
  private skewed = true
  private holding = true
  /** The last argument of each operation that sets one value. */
  private readonly settings = new Map<Op, number>()

  constructor(private readonly geometry: Geometry) {}

  adopt(state: BoardState): void {
    // An animated row that is not a marquee shows the uptime, so what was read is already out of date.
    const hasUptime = (row: number): boolean =>
      (state.movingRows & (1 << row)) !== 0 && !state.rows[row].stepMs
    this.rows = state.rows.map((codes, row) => (hasUptime(row) ? undefined : codes))
    this.slotKeys = bitmapsOf(state.cgram).map(bitmapKey)
    this.slotsKnown = true
    this.skewed = state.skewed
    this.holding = state.holdMs > 0
    this.settings.set(Op.UserSlots, state.userSlots).set(Op.Control, state.control)
    this.settings.set(Op.Cursor, state.pointer ?? -1).set(Op.Repair, Number(state.repair))
    this.settings.set(Op.Backlight, state.backlight).set(Op.Contrast, state.contrast)
    if (state.standalone || this.holding) this.forgetScreen()
  }

  /** For when the board may have changed the screen by itself. */
  forgetScreen(): void {
    this.rows = []
    this.slotsKnown = false
    this.skewed = true
    for (const op of [Op.UserSlots, Op.Cursor, Op.Control]) this.settings.delete(op)
  }

  /** The operations that take the board to the picture. From then on the mirror counts them as done. */
  catchUp(picture: Picture, nowMs: number): EncodedOp[] {
    const operations: EncodedOp[] = []
    if (this.revision !== picture.revision) {
      this.revision = picture.revision
      if (picture.standalone) operations.push(operation(Op.Release))
      else operations.push(...this.hold(picture, nowMs), ...this.screen(picture))
      if (picture.standalone || this.holding) this.forgetScreen()
    }
    return [
      ...operations,
      ...this.setting(Op.Backlight, picture.backlight, 2),
      ...this.setting(Op.Contrast, picture.contrast, 2),
      ...this.setting(Op.Repair, picture.repair === undefined ? undefined : Number(picture.repair)),
    ]
  }

  screen(picture: Picture): EncodedOp[] {
    const operations: EncodedOp[] = []
    if (picture.straighten && this.skewed) operations.push(operation(Op.Straighten))
    if (picture.straighten) this.skewed = picture.straighten = false

    const drawn = drawnCells(picture.rows)
    const slots = this.chooseSlots(picture, [...drawn.keys()])
    const wasUsers = this.settings.get(Op.UserSlots) ?? 0
    picture.glyphs.forEach((bitmap, slot) => {
      if (bitmap) operations.push(...this.glyph(slot, bitmap, (wasUsers & (1 << slot)) !== 0))
    })
    for (const [key, slot] of slots) operations.push(...this.glyph(slot, drawn.get(key)!.bitmap, false))
    if (!this.slotsKnown) {
      const sent = new Set(slots.values())
      this.slotKeys = SLOTS.map((slot) =>
        sent.has(slot) || picture.glyphs[slot] ? this.slotKeys[slot] : undefined,
      )
      this.slotsKnown = true
    }
    operations.push(...this.setting(Op.UserSlots, picture.userSlots))

    picture.rows.forEach(({ cells, stepMs }, row) => {
      const codes = cells.map((cell) =>
        typeof cell === "number" ? cell : slots.get(bitmapKey(cell.bitmap))!,
      )
      operations.push(...this.row(row, { codes, stepMs }))
    })
    const { row, column } = picture.cursor
    const pointer = picture.cursorAway ? undefined : cellIndex(this.geometry, row, column)
    return [...operations, ...this.setting(Op.Cursor, pointer), ...this.setting(Op.Control, picture.control)]
  }

  /** The hold (`forMs`) is sent first, so that an interrupted update still expires. */
  private hold({ holdUntilMs }: Picture, nowMs: number): EncodedOp[] {
    if (holdUntilMs === undefined && !this.holding) return []
    this.holding = holdUntilMs !== undefined
    return [holdOperation(holdUntilMs, nowMs)]
  }

  /** A bitmap stays in its slot. A new one prefers a slot that no visible cell uses. */
  private chooseSlots(picture: Picture, keys: string[]): Map<string, number> {
    const chosen = new Map<string, number>()
    const spare = SLOTS.filter((slot) => {
      const key = this.slotKeys[slot]
      if (picture.glyphs[slot]) return false
      if (key === undefined || chosen.has(key) || !keys.includes(key)) return true
      chosen.set(key, slot)
      return false
    })
    const shown = new Set(this.rows.flatMap((row) => row?.codes.map(slotOf)))
    spare.sort((a, b) => Number(shown.has(a)) - Number(shown.has(b)))
    for (const key of keys) if (!chosen.has(key)) chosen.set(key, spare.shift()!)
    return chosen
  }

  /** A user's glyph is redefined while shown, which animates it. Any other slot is first removed from the screen. */
  private glyph(slot: number, bitmap: readonly number[], inPlace: boolean): EncodedOp[] {
    const key = bitmapKey(bitmap)
    const before = this.slotsKnown ? this.slotKeys[slot] : undefined
    if (before === key) return []
    this.slotKeys[slot] = key
    if (inPlace) return [operation(Op.Cgram, slot * GLYPH_ROWS, ...bitmap)]
    this.rows = this.rows.map((row) => {
      if (!row?.codes.some((code) => slotOf(code) === slot)) return row
      if (row.stepMs !== undefined || before === undefined) return undefined
      return { codes: row.codes.map((code) => (slotOf(code) === slot ? BLANK : code)) }
    })
    return [operation(Op.Glyph, slot, ...bitmap)]
  }

  private row(row: number, wanted: CodeRow): EncodedOp[] {
    const { codes, stepMs } = wanted
    const before = this.rows[row]
    this.rows[row] = wanted
    if (stepMs !== undefined) {
      const isSame = before?.stepMs === stepMs && before.codes.join() === codes.join()
      return isSame ? [] : [operation(Op.Marquee, row, ...littleEndian(stepMs, 2), ...codes)]
    }
    if (!before || before.stepMs !== undefined) return [operation(Op.Patch, row, 0, ...codes)]

    const runs: { index: number; codes: number[] }[] = []
    codes.forEach((code, column) => {
      if (code === before.codes[column]) return
      const index = cellIndex(this.geometry, row, column)
      const last = runs.at(-1)
      if (last && last.index + last.codes.length === index) last.codes.push(code)
      else runs.push({ index, codes: [code] })
    })
    return runs.map((run) => operation(Op.Cells, run.index, ...run.codes))
  }

  private setting(op: Op, value: number | undefined, length = 1): EncodedOp[] {
    if (value === undefined || value === this.settings.get(op)) return []
    this.settings.set(op, value)
    return [operation(op, ...littleEndian(value, length))]
  }
}
