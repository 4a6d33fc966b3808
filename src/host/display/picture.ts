import { BLANK, controllerOf, type Geometry, GLYPH_SLOTS } from "../../shared/geometry.js"
import { ControlFlag } from "../../shared/instructions.js"
import type { AlertLight } from "../../shared/protocol.js"
import type { RomName } from "../../shared/roms/index.js"
import {
  type Approximation,
  bitmapKey,
  type Carry,
  type Cell,
  type CellRow,
  checkPlace,
  type Layout,
  layoutAt,
  type LayoutOptions,
  layoutRow,
  type Place,
  romCharacter,
  type Row,
  type Run,
  type Surface,
} from "../text/index.js"
import { type BoardState, mapCells, rowsByController, slotOf, SLOTS } from "./board-state.js"
import { cursorOf, drawnCells, glyphsOf, leastUsed, looksAlike, rowsOf, type UserGlyphs } from "./cells.js"
import { addAll, cellPart, isSetting, type Part, type Parts, rowParts, type SettingName } from "./parts.js"
import { backlightSetting, contrastSetting, repairSetting, type Setting } from "./settings.js"

export interface TextResult {
  /** The characters that do not look like themselves on the screen. */
  approximated: Approximation[]
  /** Whether text was left out for lack of room. */
  cut: boolean
}

export type Shape = Geometry & { rom: RomName }

/** Where print() goes on, and how the text before it ended. */
export type Cursor = Place & { carry?: Carry }

export interface Alert {
  picture: Picture
  untilMs: number
  light: AlertLight
}

const HOME: Place = { row: 0, column: 0 }

/** What the screen should show. It assigns no CGRAM slots, apart from the user's own glyphs. */
export class Picture {
  rows: CellRow[]
  glyphs: UserGlyphs = SLOTS.map(() => undefined)
  cursor: Cursor = HOME
  /** Raw instructions have taken the address counter off the screen, and it is left there. */
  cursorAway = false
  control: number = ControlFlag.Display
  /** The board shows its own screens, and `rows` is ignored. */
  standalone = false
  /** When the board goes back to its own screens. */
  holdUntilMs: number | undefined
  settings = new Map<SettingName, Setting>()
  /** The last that this host has raised. It may have ended since. */
  alert: Alert | undefined
  /** Each change adds what it writes, also where that is as it was. */
  touched = new Set<Part>()

  constructor(readonly shape: Shape) {
    this.rows = this.blankRows()
  }

  clone(): Picture {
    return Object.assign(new Picture(this.shape), this, {
      settings: new Map(this.settings),
      touched: new Set(),
    })
  }

  /** Replaces the picture with what was read from a board. */
  adopt(state: BoardState, nowMs: number, hasRestarted = false): void {
    // The board's own screens set glyphs and cursor for themselves, and a host that comes back wants its own.
    const hasYielded = this.standalone || this.holdUntilMs !== undefined
    const keepsGlyphs = hasYielded || hasRestarted || state.standalone
    const own = keepsGlyphs ? this.glyphs : []
    this.glyphs = glyphsOf(state).map((bitmap, slot) =>
      state.standalone ? (own[slot] ?? bitmap) : (bitmap ?? own[slot]),
    )
    if (!hasYielded || !state.standalone) this.control = state.control
    this.rows = rowsOf(state, this.shape, this.glyphs, drawnCells(this.rows))
    this.fitSlots()
    const cursor = cursorOf(state, this.shape)
    if (cursor && !isSamePlace(cursor, this.cursor)) this.cursor = cursor
    this.cursorAway = !cursor
    this.standalone = state.standalone
    this.holdUntilMs = state.holdMs ? nowMs + state.holdMs : undefined
    this.settings.set("set backlight", backlightSetting(state.backlight))
    this.settings.set("set contrast", contrastSetting(state.contrast))
    this.settings.set("set repair", repairSetting(state.repair))
  }

  /** Writes these parts as they are in an earlier picture. */
  takeFrom(earlier: Picture, parts: Parts): void {
    const settings = [...parts].filter(isSetting)
    for (const name of settings) {
      if (name === "set alert") this.setAlert(earlier.alert)
      else this.set(name, earlier.settings.get(name)!)
    }
    if (settings.length === parts.size) return
    if (earlier.standalone) return void (parts.has("hold") && !this.standalone && this.release())

    this.claim([...parts].filter((part) => part !== "claim"))
    if (parts.has("hold")) this.holdUntilMs = earlier.holdUntilMs
    if (parts.has("control")) this.control = earlier.control
    if (parts.has("cursor")) Object.assign(this, { cursor: earlier.cursor, cursorAway: earlier.cursorAway })
    this.glyphs = SLOTS.map((slot) => (parts.has(`glyph ${slot}`) ? earlier : this).glyphs[slot])
    this.rows = this.rows.map((present, row) => {
      const isTaken = rowParts(this.shape, row).map((part) => parts.has(part))
      if (!isTaken.includes(true)) return present
      const { cells, stepMs } = earlier.rows[row]
      return stepMs
        ? { cells, stepMs }
        : { cells: isTaken.map((taken, at) => (taken ? cells : present.cells)[at]) }
    })
    this.fitSlots()
  }

  /** Every part but the settings. */
  screenParts(): Part[] {
    const cells = this.rows.flatMap((_, row) => rowParts(this.shape, row))
    return [...cells, ...SLOTS.map((slot) => `glyph ${slot}` as const), "cursor", "control", "skew", "hold"]
  }

  /** A marquee differs as a whole. */
  cellsOtherThan(other: Picture): Part[] {
    return this.rows.flatMap(({ cells, stepMs }, row) => {
      const others = other.rows[row]
      const differs = cells.map((cell, column) => !looksAlike(cell, others.cells[column]))
      const parts = rowParts(this.shape, row)
      if (!stepMs && !others.stepMs) return parts.filter((_, column) => differs[column])
      return stepMs !== others.stepMs || differs.includes(true) ? parts : []
    })
  }

  /** Returns to standalone if the hold (`forMs`) has expired. */
  expire(nowMs: number): void {
    if (this.holdUntilMs === undefined || nowMs < this.holdUntilMs) return
    this.standalone = true
    this.holdUntilMs = undefined
  }

  release(): void {
    this.touched.add("hold")
    this.standalone = true
    this.holdUntilMs = undefined
  }

  /** Call before any change. Taking over from the board's own screens starts blank, so that none of their text stays. */
  claim(written: Iterable<Part> = []): void {
    addAll(this.touched, written)
    if (!this.standalone) return
    this.touched.add("claim")
    this.standalone = this.cursorAway = false
    this.rows = this.blankRows()
    this.cursor = HOME
  }

  set(name: SettingName, setting: Setting): void {
    this.touched.add(name)
    this.settings.set(name, setting)
  }

  /** With none, it dismisses any that shows. */
  setAlert(alert?: Alert): void {
    this.touched.add("set alert")
    this.alert = alert
  }

  /** The whole screen, until a time or for good. */
  fill(layOut: (surface: Surface) => Layout, holdUntilMs?: number): TextResult {
    const { rows, approximated, cut } = layOut(this.surfaceBeside([]))
    this.claim(["skew", "hold"])
    rows.forEach((_, row) => this.claim(rowParts(this.shape, row)))
    this.rows = rows
    this.holdUntilMs = holdUntilMs
    return { approximated, cut }
  }

  /** The new rows share the slots that all the old ones give up. */
  setRows(contents: readonly (readonly [row: number, content: Row])[], options?: LayoutOptions): TextResult {
    const rows = [...this.ownRows()]
    for (const [row] of contents) {
      checkPlace({ row, column: 0 }, this.shape)
      rows[row] = { cells: [] }
    }
    const layouts = contents.map(([row, content]) => {
      const surface = this.surfaceBeside(rows)
      const slots = controllerOf(this.shape, row) ? surface.lower : surface
      const layout = layoutRow(content, { ...surface, ...slots, lower: undefined }, options)
      rows[row] = layout.rows[0]
      return layout
    })
    if (contents.length > 0) {
      this.claim(contents.flatMap(([row]) => rowParts(this.shape, row)))
      this.rows = rows
    }
    const approximated = new Map(
      layouts.flatMap((each) => each.approximated).map((one) => [one.character, one]),
    )
    return { approximated: [...approximated.values()], cut: layouts.some(({ cut }) => cut) }
  }

  write({ carry, ...place }: Cursor, text: string): TextResult {
    // Cells that the text covers give their slots up. Stand-ins are never narrower, so they cover those too.
    const unlimited = { ...this.surfaceBeside([]), freeSlots: Infinity, lower: undefined }
    const covered = layoutAt(text, place, unlimited, carry).runs
    const blanked = covered.map((run) => ({ ...run, cells: run.cells.map(() => BLANK) }))
    const layout = layoutAt(text, place, this.surfaceBeside(this.withRuns(blanked)), carry)
    const { runs, end, approximated, cut } = layout
    this.claim(
      runs.flatMap(({ row, column, cells }) => cells.map((_, at) => cellPart(this.shape, row, column + at))),
    )
    this.rows = this.withRuns(runs)
    this.moveCursor({ ...end, carry: layout.carry })
    return { approximated, cut }
  }

  /** Where print() starts. */
  get nextPlace(): Cursor {
    return this.standalone ? HOME : this.cursor
  }

  moveCursor(cursor: Cursor): void {
    checkPlace(cursor, this.shape)
    this.claim(["cursor"])
    this.cursor = cursor
    this.cursorAway = false
  }

  /** An undefined state keeps the flag as it is. */
  setControl(flag: ControlFlag, on: boolean | undefined): void {
    this.claim(["control"])
    if (on !== undefined) this.control = on ? this.control | flag : this.control & ~flag
  }

  /** The user's glyph comes first: the least used drawn characters give way to their stand-ins. No bitmap frees the slot. */
  setGlyph(slot: number, bitmap: readonly number[] | undefined): TextResult {
    this.claim([`glyph ${slot}`])
    this.glyphs = this.glyphs.with(slot, bitmap)
    return { approximated: this.fitSlots(), cut: false }
  }

  get userSlots(): number {
    return this.glyphs.reduce((mask, glyph, slot) => (glyph ? mask | (1 << slot) : mask), 0)
  }

  /** Blanks the cells of user's glyphs that are gone, and leaves each controller no more drawings than it has slots. */
  private fitSlots(): Approximation[] {
    const approximated = new Map<string, Approximation>()
    const { freeSlots } = this.surfaceBeside([])
    const rows = [...this.rows]
    for (const group of rowsByController(this.shape)) {
      const evicted = leastUsed(
        group.map((row) => rows[row]),
        freeSlots,
      )
      const replace = (cell: Cell): Cell => {
        if (typeof cell !== "number") return evicted.has(bitmapKey(cell.bitmap)) ? cell.fallback : cell
        const slot = slotOf(cell)
        return slot === undefined || this.glyphs[slot] ? cell : BLANK
      }
      for (const row of group) rows[row] = { ...rows[row], cells: rows[row].cells.map(replace) }
      for (const [key, { character = "\ufffd", fallback }] of evicted) {
        approximated.set(key, {
          character,
          shownAs: romCharacter(this.shape.rom, fallback) ?? "?",
          reason: "no-slot",
        })
      }
    }
    this.rows = rows
    return [...approximated.values()]
  }

  /** For text beside these rows, whose drawings keep their slots. */
  private surfaceBeside(rows: readonly CellRow[]): Surface {
    const { columns, rows: height, rom } = this.shape
    const unused = GLYPH_SLOTS - this.glyphs.filter(Boolean).length
    const [upper, lower] = rowsByController(this.shape).map((group) => {
      const drawn = new Set(drawnCells(rows.filter((_, row) => group.includes(row))).keys())
      return { freeSlots: unused - drawn.size, drawn }
    })
    return { columns, rows: height, rom, userSlots: this.userSlots, ...upper, lower }
  }

  /** A marquee that is written on stops at its start. */
  private withRuns(runs: readonly Run[]): CellRow[] {
    const rows = [...this.ownRows()]
    for (const { row, column, cells } of runs) {
      rows[row] = {
        cells: rows[row].cells.slice(0, this.shape.columns).toSpliced(column, cells.length, ...cells),
      }
    }
    return rows
  }

  private ownRows(): CellRow[] {
    return this.standalone ? this.blankRows() : this.rows
  }

  private blankRows(): CellRow[] {
    return mapCells(this.shape, () => BLANK).map((cells) => ({ cells }))
  }
}

export function isSamePlace(a: Place, b: Place): boolean {
  return a.row === b.row && a.column === b.column
}
