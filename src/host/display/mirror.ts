import { cellIndex, controllerOf, DDRAM_BYTES, type Geometry } from "../../shared/geometry.js"
import { Op } from "../../shared/protocol.js"
import { bitmapKey } from "../text/index.js"
import { type BoardState, type CodeRow, rowsByController, SLOTS } from "./board-state.js"
import { drawnCells } from "./cells.js"
import { type EncodedOp, holdOperation, isOp, littleEndian, operation } from "./operations.js"
import { cellPart, type Parts, rowParts } from "./parts.js"
import type { Picture } from "./picture.js"
import { Slots, slotsIn } from "./slots.js"

const NOTHING: Parts = new Set()

/**
 * What a board holds once all that was sent has arrived, unless something else has written. It turns a picture into
 * operations: the differences, and any `forced` parts in a form that is right whatever the board holds.
 */
export class Mirror {
  /** Undefined for a row that changes by itself. */
  private rows: (CodeRow | undefined)[] = []
  private readonly groups: number[][]
  private slots: Slots[]
  private skewed = false
  private holding = false
  private control: number | undefined
  /** An index into the controllers' display memories, one after the other. */
  private cursor: number | undefined

  constructor(private readonly geometry: Geometry) {
    this.groups = rowsByController(geometry)
    this.slots = this.groups.map(() => new Slots())
  }

  adopt(state: BoardState): void {
    const hasField = (row: number): boolean =>
      (state.movingRows & (1 << row)) !== 0 && !state.rows[row].stepMs
    this.rows = state.rows.map((codes, row) => (hasField(row) ? undefined : codes))
    this.slots.forEach((slots, controller) => slots.adopt(state.controllers[controller]))
    this.skewed = state.controllers.some(({ skewed }) => skewed)
    this.holding = state.holdMs > 0
    this.control = state.control
    const { pointer } = state.controllers[state.active]
    this.cursor = pointer === undefined ? undefined : state.active * DDRAM_BYTES + pointer
  }

  /** From then on the mirror counts the operations as done. */
  catchUp(picture: Picture, touched: Parts, force: boolean, nowMs: number): EncodedOp[] {
    const wasHolding = this.holding
    this.holding = picture.holdUntilMs !== undefined
    if (picture.standalone) return [operation(Op.Release)]
    // The hold goes first, so that an interrupted update still expires.
    const hold = wasHolding || this.holding ? [holdOperation(picture.holdUntilMs, nowMs)] : []
    if (touched.has("claim")) return [...hold, ...this.redraw(picture)]
    return [...hold, ...this.draw(picture, touched, force ? touched : NOTHING)]
  }

  /** The whole picture, whatever the board holds. Drawn letters keep the slots that they had. */
  redraw(picture: Picture): EncodedOp[] {
    for (const slots of this.slots) slots.users = 0
    this.cursor = undefined
    const everything = new Set(picture.screenParts())
    return this.draw(picture, everything, everything)
  }

  /** As `redraw`, for an alert, which leaves the screen beneath it as it is. */
  scriptFor(picture: Picture): EncodedOp[] {
    const twin = new Mirror(this.geometry)
    twin.rows = [...this.rows]
    twin.slots = this.slots.map((slots) => slots.clone())
    return twin.redraw(picture)
  }

  private draw(picture: Picture, touched: Parts, forced: Parts): EncodedOp[] {
    const operations: EncodedOp[] = []
    if (touched.has("skew") && (this.skewed || forced.has("skew"))) {
      operations.push(operation(Op.Straighten))
      this.skewed = false
    }
    let selected = 0
    const addFor = (controller: number, more: EncodedOp[]): void => {
      if (more.length === 0) return
      if (controller !== selected) operations.push(operation(Op.Select, (selected = controller)))
      operations.push(...more)
    }
    this.groups.forEach((rows, controller) =>
      addFor(controller, this.drawRows(picture, rows, this.slots[controller], touched, forced)),
    )

    const { row, column } = picture.cursor
    const controller = controllerOf(this.geometry, row)
    const index = cellIndex(this.geometry, row, column)
    if (!picture.cursorAway && this.cursor !== controller * DDRAM_BYTES + index) {
      addFor(controller, [operation(Op.Cursor, index)])
      this.cursor = controller * DDRAM_BYTES + index
    }
    if (this.control !== picture.control || forced.has("control")) {
      operations.push(operation(Op.Control, (this.control = picture.control)))
    }
    return operations
  }

  /** The rows of one controller, with their glyphs. */
  private drawRows(
    picture: Picture,
    rows: number[],
    slots: Slots,
    touched: Parts,
    forced: Parts,
  ): EncodedOp[] {
    const { geometry } = this
    const users = picture.userSlots
    const shown = rows.reduce((all, row) => all | slotsIn(this.rows[row]?.codes ?? []), 0)
    const drawn = drawnCells(rows.map((row) => picture.rows[row]))
    const chosen = slots.choose([...drawn.keys()], users, shown)
    const bitmaps = [...picture.glyphs]
    for (const [key, slot] of chosen) bitmaps[slot] = drawn.get(key)!.bitmap

    let needed = 0
    let forcedSlots = slotsIn(forced.size > 0 ? SLOTS.filter((slot) => forced.has(`glyph ${slot}`)) : [])
    const wanted = rows.map((row): CodeRow => {
      const { cells, stepMs } = picture.rows[row]
      const codes = cells.map((cell) =>
        typeof cell === "number" ? cell : chosen.get(bitmapKey(cell.bitmap))!,
      )
      const isForced = (column: number): boolean => forced.has(cellPart(geometry, row, stepMs ? 0 : column))
      needed |= slotsIn(codes)
      if (forced.size > 0) forcedSlots |= slotsIn(codes.filter((_, column) => isForced(column)))
      return { codes, stepMs }
    })
    const { beforeCells, afterCells, swapped } = slots.fill(bitmaps, {
      users,
      shown,
      needed,
      forced: forcedSlots,
    })
    const cells = rows.flatMap((row, index) => {
      const isLeftAlone = !this.rows[row] && !rowParts(geometry, row).some((part) => touched.has(part))
      return isLeftAlone ? [] : this.drawRow(row, wanted[index], swapped, forced)
    })
    // A long marquee would push the rows after it into another update than their glyphs.
    cells.sort((a, b) => Number(isOp(a, Op.Marquee)) - Number(isOp(b, Op.Marquee)))
    return [...beforeCells, ...cells, ...afterCells]
  }

  private drawRow(row: number, wanted: CodeRow, swapped: number, forced: Parts): EncodedOp[] {
    const { geometry } = this
    const { codes, stepMs } = wanted
    const before = this.rows[row]
    this.rows[row] = wanted
    if (stepMs !== undefined) {
      const isSame = before?.stepMs === stepMs && before.codes.join() === codes.join()
      const isKept = isSame && !(slotsIn(codes) & swapped) && !forced.has(cellPart(geometry, row, 0))
      return isKept ? [] : [operation(Op.Marquee, row, ...littleEndian(stepMs, 2), ...codes)]
    }
    if (!before || before.stepMs !== undefined) return [operation(Op.Patch, row, 0, ...codes)]

    const runs: [from: number, to: number][] = []
    codes.forEach((code, column) => {
      const isBlanked = swapped !== 0 && (slotsIn([code]) & swapped) !== 0
      if (code === before.codes[column] && !isBlanked && !forced.has(cellPart(geometry, row, column))) return
      const last = runs.at(-1)
      const index = cellIndex(geometry, row, column)
      const follows = last?.[1] === column && cellIndex(geometry, row, column - 1) === index - 1
      // One operation a row keeps a glyph swap within one update.
      if (last && (follows || swapped)) last[1] = column + 1
      else runs.push([column, column + 1])
    })
    // Cells is the faster, and Patch leaves it to the firmware to compare.
    return runs.map(([from, to]) =>
      swapped || forced.size > 0
        ? operation(Op.Patch, row, from, ...codes.slice(from, to))
        : operation(Op.Cells, cellIndex(geometry, row, from), ...codes.slice(from, to)),
    )
  }
}
