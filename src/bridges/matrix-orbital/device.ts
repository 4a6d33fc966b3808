import { Command, type CommandListener, GLYPH_ROWS, GLYPH_SLOTS } from "./commands.js"
import { modelFor, type Size } from "./models.js"

const BLANK = 0x20
const FULL = 0xff
const VFD_FULL = 3
const GLYPH_DOTS = 0x1f

// A late reply reaches the next client, so these bytes must not look like an answer to ReadModel.
const VERSION = [0x20]
const SERIAL_NUMBER = [0, 0]
const FAN_HEADER = [0x23, 0x2a, 0x03, 0x52]
/** The longest period. lcd4linux divides by it. */
const FAN_AT_REST = [0xff, 0xff]

/** What a Matrix Orbital display would hold after the commands so far. */
export class MatrixOrbitalDevice implements CommandListener {
  readonly cells: number[][]
  readonly glyphs = Array.from({ length: GLYPH_SLOTS }, () => new Array<number>(GLYPH_ROWS).fill(0))
  /** Undefined off the screen. After the last cell of a row, the column is one past it. */
  cursor: { row: number; column: number } | undefined = { row: 0, column: 0 }
  /** The rows that a client has written or cleared. The others are left to other programs. */
  readonly usedRows = new Set<number>()
  underline = false
  blink = false
  /** From 0 to 1, once a client has set it. */
  backlight: number | undefined
  contrast: number | undefined
  private brightness = 1
  private wraps = true
  private scrolls = false

  constructor(
    private readonly size: Size,
    private readonly reply: (bytes: number[]) => void,
  ) {
    this.cells = Array.from({ length: size.rows }, () => this.blankRow())
  }

  text(code: number): void {
    if (this.cursor?.column === this.size.columns && this.wraps) this.startRow(this.cursor.row + 1)
    if (!this.cursor || this.cursor.column === this.size.columns) return
    this.usedRows.add(this.cursor.row)
    this.cells[this.cursor.row][this.cursor.column++] = code
  }

  command(command: Command, args: readonly number[]): void {
    switch (command) {
      case Command.Clear:
        for (const row of this.cells) row.fill(BLANK)
        this.useAllRows()
        return this.goTo(0, 0)
      case Command.Home:
        return this.goTo(0, 0)
      case Command.GoTo:
        return this.goTo(args[1] - 1, args[0] - 1)
      case Command.Back:
        return this.step(-1)
      case Command.Forward:
        return this.step(1)
      case Command.WrapOn:
      case Command.WrapOff:
        return void (this.wraps = command === Command.WrapOn)
      case Command.ScrollOn:
      case Command.ScrollOff:
        return void (this.scrolls = command === Command.ScrollOn)
      case Command.BlinkOn:
      case Command.BlinkOff:
        return void (this.blink = command === Command.BlinkOn)
      case Command.UnderlineOn:
      case Command.UnderlineOff:
        return void (this.underline = command === Command.UnderlineOn)
      case Command.DefineGlyph:
        if (args[0] < GLYPH_SLOTS) this.glyphs[args[0]] = args.slice(1).map((row) => row & GLYPH_DOTS)
        return
      case Command.Contrast:
        return void (this.contrast = args[0] / FULL)
      case Command.Brightness:
        return this.light(args[0] / FULL)
      case Command.VfdBrightness:
        return this.light(Math.min(args[0] / VFD_FULL, 1))
      // Its argument is minutes until the light goes off, but lcd4linux sends a level there.
      case Command.BacklightOn:
        return this.light(this.brightness)
      case Command.BacklightOff:
        return this.light(0)
      case Command.ReadModel:
        return this.reply([modelFor(this.size).code])
      case Command.ReadVersion:
        return this.reply(VERSION)
      case Command.ReadSerialNumber:
        return this.reply(SERIAL_NUMBER)
      case Command.ReadFan:
        return this.reply([...FAN_HEADER, args[0], ...FAN_AT_REST])
    }
  }

  private goTo(row: number, column: number): void {
    const isOnScreen = row >= 0 && row < this.size.rows && column >= 0 && column < this.size.columns
    this.cursor = isOnScreen ? { row, column } : undefined
  }

  private step(cells: number): void {
    if (!this.cursor) return
    const { columns, rows } = this.size
    const index = (this.cursor.row * columns + this.cursor.column + cells + columns * rows) % (columns * rows)
    this.goTo(Math.floor(index / columns), index % columns)
  }

  private startRow(row: number): void {
    if (row < this.size.rows || !this.scrolls) return this.goTo(row % this.size.rows, 0)
    this.cells.shift()
    this.cells.push(this.blankRow())
    this.useAllRows()
    this.goTo(row - 1, 0)
  }

  private useAllRows(): void {
    for (const row of this.cells.keys()) this.usedRows.add(row)
  }

  private light(level: number): void {
    this.backlight = level
    if (level > 0) this.brightness = level
  }

  private blankRow(): number[] {
    return new Array<number>(this.size.columns).fill(BLANK)
  }
}
