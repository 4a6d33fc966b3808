import * as ds from "@devicescript/core"
import { BIG_CHARACTERS, BIG_GLYPHS, BIG_SHAPES } from "../shared/big-digits.js"
import { BLANK, cellIndex, GLYPH_ROWS, GLYPH_SLOTS } from "../shared/geometry.js"
import { ControlFlag } from "../shared/instructions.js"
import { FASTEST_STEP_MS, FULL_LEVEL, MAX_RUN_BYTES, PWM_VOLTS } from "../shared/protocol.js"
import type { Display } from "./display.js"
import { holdsGlyph, redrawGlyph } from "./screen/changes.js"
import { isInstruction } from "./screen/controller.js"
import { readChip } from "./screen/read-chip.js"
import type { Screen } from "./screen/screen.js"
import { scrollText, showText, writeText } from "./text/write.js"

/** The driver, for a program on the board. Each call ends when its change is on the screen. */
export class Lcd {
  readonly columns: number
  readonly rows: number
  /** Where `print` goes on, counted across rows. */
  private nextCell = 0
  private readonly screen: Screen

  constructor(private readonly display: Display) {
    this.screen = display.screen
    this.columns = display.options.columns
    this.rows = display.options.rows
  }

  /** The whole screen. Lines wrap at the last column. */
  async show(text: string): Promise<void> {
    await this.withLock(
      async (lcd) => await showText(lcd.screen, lcd.display.encoder, Buffer.from(text), false),
    )
  }

  async clear(): Promise<void> {
    await this.show("")
    await this.moveCursor(0, 0)
  }

  async write(row: number, column: number, text: string): Promise<void> {
    this.checkPlace(row, column)
    await this.withLock(async (lcd) =>
      lcd.placeCursor(await writeText(lcd.screen, lcd.display.encoder, row, column, Buffer.from(text))),
    )
  }

  /** At the cursor. */
  async print(text: string): Promise<void> {
    await this.withLock(async (lcd) => {
      const row = Math.floor(lcd.nextCell / lcd.columns)
      lcd.placeCursor(
        await writeText(lcd.screen, lcd.display.encoder, row, lcd.nextCell % lcd.columns, Buffer.from(text)),
      )
    })
  }

  /** Scrolls until the row is written again. The default step is 300 ms. */
  async marquee(row: number, text: string, stepMs?: number): Promise<void> {
    this.checkPlace(row, 0)
    const step = stepMs === undefined ? 300 : stepMs
    checkRange("stepMs", step, FASTEST_STEP_MS, 60000)
    await this.withLock(
      async (lcd) => await scrollText(lcd.screen, lcd.display.encoder, row, Buffer.from(text), step),
    )
  }

  /** Rows of `#` and `.`, from the top. In text, "\x00" to "\x07" then show the glyphs. */
  async defineGlyph(slot: number, rows: string[]): Promise<void> {
    checkRange("A glyph's slot", slot, 0, GLYPH_SLOTS - 1)
    checkRange("A glyph's height", rows.length, 1, GLYPH_ROWS)
    const bitmap = Buffer.alloc(GLYPH_ROWS)
    for (let y = 0; y < rows.length; y++) {
      checkRange("A glyph's width", rows[y].length, 5, 5)
      for (let x = 0; x < 5; x++) if (rows[y].charAt(x) === "#") bitmap[y] |= 0x10 >> x
    }
    await this.withLock(async (lcd) => await lcd.define(slot, bitmap))
  }

  /** Digits, `:`, `.`, `-` and spaces over `row` and the next, cut at the edge. They take glyphs 0 to 5. */
  async bigDigits(row: number, column: number, text: string): Promise<void> {
    this.checkPlace(row, column)
    this.checkPlace(row + 1, column)
    const halves = ["", ""]
    for (let at = 0; at < text.length; at++) {
      const shape = BIG_SHAPES[BIG_CHARACTERS.indexOf(text.charAt(at))]
      if (!shape) throw new RangeError(`Big digits can show only "${BIG_CHARACTERS}".`)
      halves[0] += shape.slice(0, shape.length / 2)
      halves[1] += shape.slice(shape.length / 2)
    }
    await this.withLock(async (lcd) => {
      for (let slot = 0; slot < BIG_GLYPHS.length; slot++)
        await lcd.define(slot, Buffer.from(BIG_GLYPHS[slot]))
      for (let half = 0; half < 2; half++) {
        const codes = Buffer.from(halves[half].slice(0, lcd.columns - column))
        for (let at = 0; at < codes.length; at++) if (codes[at] !== BLANK) codes[at] &= 7
        await writeText(lcd.screen, lcd.display.encoder, row + half, column, codes)
      }
    })
  }

  async moveCursor(row: number, column: number): Promise<void> {
    this.checkPlace(row, column)
    await this.withLock((lcd) => lcd.placeCursor(row * lcd.columns + column))
  }

  /** What is left out stays as it is. */
  async control(flags: { display?: boolean; cursor?: boolean; blink?: boolean }): Promise<void> {
    await this.withLock((lcd) => {
      const { control } = lcd.screen.withCursor
      const bit = (on: boolean, flag: ControlFlag): number =>
        on === undefined ? control & flag : on ? flag : 0
      lcd.screen.setControl(
        bit(flags.display, ControlFlag.Display) |
          bit(flags.cursor, ControlFlag.Cursor) |
          bit(flags.blink, ControlFlag.Blink),
      )
    })
  }

  /** Any write instruction of the datasheets. */
  async instruction(byte: number): Promise<void> {
    checkRange("An instruction", byte, 1, 0xff)
    await this.withLock(async (lcd) => {
      if (!isInstruction(byte, lcd.screen.controllers[0].functionSet))
        throw new RangeError("No such DDRAM address.")
      await lcd.screen.instruct(lcd.screen.controllers[0], byte)
    })
  }

  /** Bytes at the address counter, in the present entry mode. */
  async data(bytes: Buffer): Promise<void> {
    checkRange("The number of bytes", bytes.length, 1, MAX_RUN_BYTES)
    await this.withLock((lcd) => lcd.screen.controllers[0].writeData(bytes, 0, bytes.length))
  }

  /** With R/W wired: the status byte, then the 80 bytes of DDRAM, then the 64 of CGRAM. */
  async read(): Promise<Buffer> {
    if (!this.display.buses[0].reader)
      throw new Error("Reading needs pins.rw, through a two-way level shifter.")
    let bytes: Buffer
    await this.withLock(async (lcd) => {
      bytes = await readChip(lcd.display.alert.visible.controllers[0])
    })
    if (!bytes) throw new Error("The busy flag never clears: DB7 is stuck high, or open.")
    return bytes
  }

  /** From 0 to 1. */
  backlight(level: number): void {
    if (!this.display.backlight.dimmer) throw new Error("startLcd was given no backlight.")
    this.screen.changes++
    this.display.backlight.set(Math.round(Math.max(0, Math.min(level, 1)) * FULL_LEVEL))
  }

  /** A lower V0 is darker. */
  contrastVolts(volts: number): void {
    if (!this.display.options.contrast) throw new Error("startLcd was given no contrast.")
    this.display.setContrastVolts(Math.max(0, Math.min(volts, PWM_VOLTS)))
  }

  /** `change` gets the driver, since a closure in DeviceScript cannot use `this`. */
  private async withLock(change: (lcd: Lcd) => void | Promise<void>): Promise<void> {
    await this.display.lock()
    try {
      this.display.claim()
      await change(this)
    } finally {
      await this.display.unlock()
    }
    await ds.sleep(0)
  }

  private async define(slot: number, bitmap: Buffer): Promise<void> {
    for (const controller of this.screen.controllers) {
      if (!(controller.userSlots & (1 << slot))) {
        controller.userSlots |= 1 << slot
        this.screen.replaceGlyph(controller, slot, bitmap, 0)
      } else if (!holdsGlyph(controller, slot, bitmap, 0)) redrawGlyph(controller, slot, bitmap, 0)
    }
    await ds.sleep(0)
  }

  private placeCursor(cell: number): void {
    const { columns, screen } = this
    this.nextCell = Math.min(cell, columns * this.rows - 1)
    const row = Math.floor(this.nextCell / columns)
    screen.moveCursor(screen.rows[row].controller, cellIndex(screen.geometry, row, this.nextCell % columns))
  }

  private checkPlace(row: number, column: number): void {
    const size = `On a ${this.columns}x${this.rows} display a`
    checkRange(`${size} row`, row, 0, this.rows - 1)
    checkRange(`${size} column`, column, 0, this.columns - 1)
  }
}

export function checkRange(name: string, value: number, least: number, most: number): void {
  if (value >= least && value <= most && Math.floor(value) === value) return
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`)
}
