import { TerminalLine } from "./terminal-line.js"

/** How far up a program can go to redraw its lines. */
export const KEPT_LINES = 64

/** A terminal's newest lines, and its cursor among them. */
export class TerminalScreen {
  private above: string[] = []
  readonly current: TerminalLine
  private below: string[] = []

  constructor(columns: number, keepStart: boolean) {
    this.current = new TerminalLine(columns, keepStart)
  }

  /** Oldest first. The line after the last line end counts once it has text. */
  get lines(): string[] {
    const lines = [...this.above, this.current.text, ...this.below]
    return lines.at(-1) === "" ? lines.slice(0, -1) : lines
  }

  newLine(): void {
    if (this.below.length === 0) this.below.push("")
    this.moveDown(1)
    this.current.moveTo(0)
    if (this.above.length > KEPT_LINES) this.above.shift()
  }

  /** Up for a negative count. It stops at the first and the last line. */
  moveDown(count: number): void {
    const [from, to] = [this.above.length, Math.max(this.above.length + count, 0)]
    const lines = [...this.above, this.current.text, ...this.below]
    const at = Math.min(to, lines.length - 1)
    if (at === from) return
    this.above = lines.slice(0, at)
    this.current.replace(lines[at])
    this.below = lines.slice(at + 1)
  }

  /** Both count from 0. */
  moveTo(line: number, column: number): void {
    this.moveDown(line - this.above.length)
    this.current.moveTo(column)
  }

  /** As ECMA-48's Erase in Page: 0 from the cursor on, 1 up to the cursor, 2 all. */
  erase(mode: number): void {
    this.current.erase(mode)
    if (mode !== 0) this.above = []
    if (mode !== 1) this.below = []
    if (mode > 1) this.current.moveTo(0)
  }
}
