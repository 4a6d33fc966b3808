import { graphemes } from "./graphemes.js"

/** A line keeps between this many and twice this many rows. */
const KEPT_ROWS = 32

/** The line that a terminal's cursor is on, which later output can overwrite. */
export class TerminalLine {
  private characters: string[] = []
  cursor = 0
  /** Whether the next text could still add marks to the character before the cursor. */
  private open = false
  private readonly kept: number

  constructor(
    columns: number,
    private readonly keepStart: boolean,
  ) {
    // Dropping whole rows leaves the rest wrapping where it did.
    this.kept = KEPT_ROWS * columns
  }

  /** Without the trailing spaces that programs print to cover older text. */
  get text(): string {
    return this.characters.join("").trimEnd()
  }

  write(text: string): void {
    if (text === "") return
    if (this.open) text = this.characters[--this.cursor] + text
    while (this.characters.length < this.cursor) this.characters.push(" ")
    for (const grapheme of graphemes(text)) {
      if (this.cursor === 2 * this.kept) {
        this.characters.splice(this.keepStart ? this.kept : 0, this.kept)
        this.cursor -= this.kept
      }
      this.characters[this.cursor++] = grapheme
    }
    this.open = true
  }

  moveTo(column: number): void {
    this.cursor = Math.min(Math.max(column, 0), 2 * this.kept)
    this.open = false
  }

  /** As ECMA-48's Erase in Line: 0 from the cursor on, 1 up to the cursor, 2 all. */
  erase(mode: number): void {
    if (mode === 0) this.characters.splice(this.cursor)
    else if (mode === 1) this.characters.fill(" ", 0, this.cursor + 1)
    else this.characters = []
    this.open = false
  }

  /** Becomes another line, with the cursor in the same column. */
  replace(text: string): void {
    this.characters = [...graphemes(text)]
    this.open = false
  }
}
