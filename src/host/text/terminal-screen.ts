import { TerminalLine } from "./terminal-line.js"

/** How far up a program can go to redraw its lines. */
export const KEPT_LINES = 64

/** A terminal's newest lines, and its cursor among them. */
export class TerminalScreen {
  readonly current: TerminalLine
  /** The cursor's line is out of date here, and may lie beyond the last. */
  private kept: string[] = []
  private row = 0

  constructor(columns: number, keepStart: boolean) {
    this.current = new TerminalLine(columns, keepStart)
  }

  /** Oldest first. A line after the last line end counts once it has text. */
  get lines(): string[] {
    return this.current.text === "" && this.row >= this.kept.length ? this.kept : this.throughCursor()
  }

  newLine(): void {
    this.kept = this.throughCursor()
    if (this.row < KEPT_LINES) this.row++
    else this.kept.shift()
    this.current.replace(this.kept[this.row] ?? "")
    this.current.moveTo(0)
  }

  /** Up for a negative count. */
  moveDown(count: number): void {
    this.moveToLine(this.row + count)
  }

  /** Counted from 0. */
  moveToLine(row: number): void {
    this.kept = this.lines
    this.row = Math.min(Math.max(row, 0), KEPT_LINES)
    this.current.replace(this.kept[this.row] ?? "")
  }

  /** As ECMA-48's Erase in Page: 0 from the cursor on, 1 up to the cursor, 2 all. The last also goes to the top. */
  erase(mode: number): void {
    this.current.erase(mode)
    if (mode === 0) this.kept = this.kept.slice(0, this.row)
    else if (mode === 1) this.kept = this.kept.map((line, row) => (row < this.row ? "" : line))
    else {
      this.kept = []
      this.row = 0
      this.current.moveTo(0)
    }
  }

  private throughCursor(): string[] {
    return Array.from({ length: Math.max(this.kept.length, this.row + 1) }, (_, row) =>
      row === this.row ? this.current.text : (this.kept[row] ?? ""),
    )
  }
}
