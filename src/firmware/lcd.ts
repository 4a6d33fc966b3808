import * as ds from "@devicescript/core"
import { BIG_CHARACTERS, BIG_GLYPHS, BIG_SHAPES } from "../shared/big-digits.js"
import { BLANK, cellIndex, GLYPH_ROWS, GLYPH_SLOTS } from "../shared/geometry.js"
import { ControlFlag } from "../shared/instructions.js"
import { FASTEST_STEP_MS, FULL_LEVEL, MAX_RUN_BYTES } from "../shared/protocol.js"
import type { Device } from "./device.js"
import { readChip } from "./screen/read-chip.js"
import { isInstruction } from "./script/check.js"
import { instruct, replaceGlyph, setControl } from "./script/run.js"
import { claimScreen, scrollText, showText, writeText } from "./text/write.js"

/** The driver, for a program on the board. Each call ends when its change is on the glass. */
export class Lcd {
  readonly columns: number
  readonly rows: number
  /** Where `print` goes on, counted across rows. */
  private nextCell = 0

  constructor(private readonly device: Device) {
    this.columns = device.options.columns
    this.rows = device.options.rows
  }

  /** The whole screen. Lines wrap at the last column. */
  async show(text: string): Promise<void> {
    await this.inTurn(async (lcd) => await showText(lcd.device, Buffer.from(text), false))
  }

  async clear(): Promise<void> {
    await this.show("")
    await this.moveCursor(0, 0)
  }

  async write(row: number, column: number, text: string): Promise<void> {
    this.checkPlace(row, column)
    await this.inTurn(async (lcd) => lcd.park(await writeText(lcd.device, row, column, Buffer.from(text))))
  }

  /** At the cursor. */
  async print(text: string): Promise<void> {
    await this.inTurn(async (lcd) => {
      const row = Math.floor(lcd.nextCell / lcd.columns)
      lcd.park(await writeText(lcd.device, row, lcd.nextCell % lcd.columns, Buffer.from(text)))
    })
  }

  /** Scrolls until the row is written again. The default step is 300 ms. */
  async marquee(row: number, text: string, stepMs?: number): Promise<void> {
    this.checkPlace(row, 0)
    const step = stepMs === undefined ? 300 : stepMs
    checkRange("stepMs", step, FASTEST_STEP_MS, 60000)
    await this.inTurn(async (lcd) => await scrollText(lcd.device, row, Buffer.from(text), step))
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
    await this.inTurn(async (lcd) => await lcd.define(slot, bitmap))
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
    await this.inTurn(async (lcd) => {
      for (let slot = 0; slot < BIG_GLYPHS.length; slot++)
        await lcd.define(slot, Buffer.from(BIG_GLYPHS[slot]))
      for (let half = 0; half < 2; half++) {
        const codes = Buffer.from(halves[half].slice(0, lcd.columns - column))
        for (let at = 0; at < codes.length; at++) if (codes[at] !== BLANK) codes[at] &= 7
        await writeText(lcd.device, row + half, column, codes)
      }
    })
  }

  async moveCursor(row: number, column: number): Promise<void> {
    this.checkPlace(row, column)
    await this.inTurn((lcd) => lcd.park(row * lcd.columns + column))
  }

  /** What is left out stays as it is. */
  async control(flags: { display?: boolean; cursor?: boolean; blink?: boolean }): Promise<void> {
    await this.inTurn((lcd) => {
      const { control } = lcd.device.controller
      const bit = (on: boolean, flag: ControlFlag): number =>
        on === undefined ? control & flag : on ? flag : 0
      setControl(
        lcd.device,
        bit(flags.display, ControlFlag.Display) |
          bit(flags.cursor, ControlFlag.Cursor) |
          bit(flags.blink, ControlFlag.Blink),
      )
    })
  }

  /** Any write instruction of the datasheets. */
  async instruction(byte: number): Promise<void> {
    checkRange("An instruction", byte, 1, 0xff)
    await this.inTurn((lcd) => {
      if (!isInstruction(byte, lcd.device.controller.functionSet))
        throw new RangeError("No such DDRAM address.")
      instruct(lcd.device, byte)
    })
  }

  /** Bytes at the address counter, in the present entry mode. */
  async data(bytes: Buffer): Promise<void> {
    checkRange("The number of bytes", bytes.length, 1, MAX_RUN_BYTES)
    await this.inTurn((lcd) => {
      lcd.device.screen.userSlots |= lcd.device.controller.writeData(bytes, 0, bytes.length)
    })
  }

  /** With R/W wired: the status byte, then the 80 bytes of DDRAM, then the 64 of CGRAM. */
  async read(): Promise<Buffer> {
    if (!this.device.options.pins.rw)
      throw new Error("Reading needs pins.rw, through a two-way level shifter.")
    let bytes: Buffer
    await this.inTurn(async (lcd) => {
      bytes = await readChip(lcd.device.controller)
    })
    if (!bytes) throw new Error("The busy flag never clears: DB7 is stuck high, or open.")
    return bytes
  }

  /** From 0 to 1. */
  backlight(level: number): void {
    if (!this.device.backlight.dimmer) throw new Error("startLcd was given no backlight.")
    this.device.backlight.set(Math.round(Math.max(0, Math.min(level, 1)) * FULL_LEVEL))
  }

  /** A lower V0 is darker. */
  contrastVolts(volts: number): void {
    if (!this.device.contrast.dimmer) throw new Error("startLcd was given no contrast.")
    this.device.setContrastVolts(Math.max(0, Math.min(volts, 3.3)))
  }

  /** `change` gets the driver, since a closure in DeviceScript cannot use `this`. */
  private async inTurn(change: (lcd: Lcd) => void | Promise<void>): Promise<void> {
    await this.device.turns.take()
    try {
      claimScreen(this.device)
      await change(this)
    } finally {
      this.device.end()
    }
    await ds.sleep(0)
  }

  private async define(slot: number, bitmap: Buffer): Promise<void> {
    const { screen } = this.device
    if (!(screen.userSlots & (1 << slot))) {
      screen.userSlots |= 1 << slot
      await replaceGlyph(this.device, slot, bitmap, 0)
    } else if (!screen.holdsGlyph(slot, bitmap, 0)) screen.setGlyph(slot, bitmap, 0)
    await ds.sleep(0)
  }

  private park(cell: number): void {
    const { columns } = this
    this.nextCell = Math.min(cell, columns * this.rows - 1)
    const row = Math.floor(this.nextCell / columns)
    this.device.controller.moveCursor(cellIndex(this.device.options, row, this.nextCell % columns))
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
