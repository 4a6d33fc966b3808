import { type Look, lookOf } from "../../support/watch.js"

export interface Row {
  /** A character for each cell, or a marquee's whole loop. */
  text: string
  scrolls?: boolean
}

interface Screen {
  rows: Row[]
  /** By the character that shows each. */
  glyphs: Record<string, Look>
}

/** What a person should see. Each row is its cells, or a marquee's loop. */
export interface View {
  rows: Look[][]
  /** The only cell on which a cursor may show. */
  cursor?: string
}

export const PAGES = [["Åse {value temp 4}"], ["Zażółć", "gęślą"], ["three"]]
const HOME = "0,0"

/** What the manual promises, with no slots, packets or copies. */
export class Reference {
  /** Absent while the board shows its own screens. */
  screen?: Screen
  alert?: { rows: Row[]; isLit: boolean }
  saved?: Screen & { cursor: string }
  cursor = HOME
  page = 0
  value?: string
  isLit = true
  keys: string[] = []
  /** At most one thing ends by itself within a test, so that the order of events is known. */
  timer?: { what: "hold" | "alert" | "value"; dueMs: number }

  constructor(
    readonly columns: number,
    readonly height: number,
    readonly hasProgram: boolean,
  ) {}

  /** Taking the display from the board's own screens starts from a blank one. */
  claim(by: "host" | "board" = "host"): Screen {
    if (by === "board") this.setTimer("hold")
    if (!this.screen && by === "host") this.cursor = HOME
    return (this.screen ??= { rows: this.padded([]), glyphs: {} })
  }

  release(): void {
    this.setTimer("hold")
    this.screen = undefined
    this.page = 0
    this.cursor = this.saved?.cursor ?? HOME
  }

  dismiss(): void {
    this.setTimer("alert")
    this.alert = undefined
  }

  write(row: number, column: number, text: string, by?: "board"): void {
    const { rows } = this.claim(by)
    const before = rows[row].text.slice(0, this.columns)
    rows[row] = { text: before.slice(0, column) + text + before.slice(column + text.length) }
    this.cursor = `${row},${column + text.length}`
  }

  press(key: string): void {
    this.keys.push(key)
    if (this.alert) this.dismiss()
    else this.page = (this.page + (key === "up" ? PAGES.length - 1 : 1)) % PAGES.length
  }

  /** With no time, it calls off this kind of timer. */
  setTimer(what: "hold" | "alert" | "value", dueMs?: number): void {
    if (dueMs) this.timer = { what, dueMs }
    else if (this.timer?.what === what) this.timer = undefined
  }

  runOutTimer(): void {
    if (this.timer!.what === "hold") this.release()
    else if (this.timer!.what === "alert") this.dismiss()
    else this.value = this.timer = undefined
  }

  padded(rows: Row[]): Row[] {
    return Array.from({ length: this.height }, (_, at) => this.paddedRow(rows[at] ?? { text: "" }))
  }

  paddedRow({ text, scrolls }: Row): Row {
    return { text: scrolls ? `${text}   ` : text.padEnd(this.columns), scrolls }
  }

  get visible(): Screen {
    if (this.alert) return { rows: this.alert.rows, glyphs: {} }
    const page = (this.hasProgram ? [] : PAGES[this.page]).map((text) => ({
      text: text.replace(/\{.*\}/, (this.value ?? "--").padStart(4)),
    }))
    return this.screen ?? this.saved ?? { rows: this.padded(page), glyphs: {} }
  }

  /** As it would be with these changes. */
  view(changes: Partial<Reference> = {}): View {
    const { visible, alert, cursor } = Object.assign(Object.create(this) as Reference, changes)
    return {
      rows: visible.rows.map(({ text }) => [...text].map((one) => visible.glyphs[one] ?? lookOf(one))),
      cursor: alert ? undefined : cursor,
    }
  }
}
