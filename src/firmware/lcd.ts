import * as ds from "@devicescript/core"
import { BIG_CHARACTERS, BIG_GLYPHS, BIG_SHAPES } from "../shared/big-digits.js"
import { BLANK, cellIndex, GLYPH_ROWS, GLYPH_SLOTS, LINE_BYTES } from "../shared/geometry.js"
import { ControlFlag } from "../shared/instructions.js"
import { AlertLight, FASTEST_STEP_MS, FULL_LEVEL, MAX_RUN_BYTES, PWM_VOLTS } from "../shared/protocol.js"
import type { Display } from "./display.js"
import type { Calls } from "./program/calls.js"
import { checkRange } from "./program/check-range.js"
import { type KeyEvent, subscribeToKeys } from "./program/key-events.js"
import { flush, holdsGlyph, redrawGlyph } from "./screen/changes.js"
import { isInstruction } from "./screen/controller.js"
import { readChip } from "./screen/read-chip.js"
import type { Screen } from "./screen/screen.js"
import { respelled } from "./text/respell.js"
import { type Align, align } from "./text/widgets.js"
import { type Place, scrollText, showText, writeText } from "./text/write.js"

/** `cut` tells that some of the text did not fit. With `void`, a callback that must return nothing may return this. */
export type TextResult = { cut: boolean } & void

const LONGEST_MS = 0x7fffffff

/**
 * The driver, for a program on the board. Calls take effect in their order, and each ends when its change is on the
 * screen. A method that the program does not use is left out of it.
 * @devsWhenUsed
 */
export class Lcd {
  readonly columns: number
  readonly rows: number
  /** Where `print` goes on. */
  private readonly place: Place = { row: 0, column: 0 }

  constructor(
    private readonly display: Display,
    private readonly calls: Calls,
  ) {
    this.columns = display.options.columns
    this.rows = display.options.rows
  }

  /** The whole screen. Lines wrap at the last column. */
  async show(text: string): Promise<TextResult> {
    const { encoder } = this.display
    const cut = await this.calls.draw(async (screen) => await showText(screen, encoder, Buffer.from(text)))
    return { cut } as TextResult
  }

  async clear(): Promise<void> {
    const { display, place } = this
    await this.calls.draw(async (screen) => {
      await showText(screen, display.encoder, hex``)
      placeCursor(screen, Object.assign(place, { row: 0, column: 0 }))
    })
  }

  /** From a place onwards. It leaves other cells alone. */
  async write(row: number, column: number, text: string): Promise<TextResult> {
    this.checkPlace(row, column)
    return await this.writeFrom({ row, column }, text)
  }

  /** At the cursor. Once the screen is full it writes nothing more, until the cursor is moved. */
  async print(text: string): Promise<TextResult> {
    return await this.writeFrom(this.place, text)
  }

  /** A whole row, from the text's first line. */
  async setRow(row: number, text: string, options?: { align?: Align }): Promise<TextResult> {
    const { columns } = this
    const lineEnd = text.indexOf("\n")
    const line = respelled(lineEnd < 0 ? text : text.slice(0, lineEnd))
    await this.marquee(row, align(line, columns, (options || {}).align))
    return { cut: line.length > columns || (lineEnd >= 0 && lineEnd < text.length - 1) } as TextResult
  }

  /** Scrolls until the row is written again. The default step is 300 ms. */
  async marquee(row: number, text: string, stepMs?: number): Promise<TextResult> {
    this.checkPlace(row, 0)
    const step = stepMs === undefined ? 300 : stepMs
    checkRange("stepMs", step, FASTEST_STEP_MS, 60000)
    const { encoder } = this.display
    const cut = await this.calls.draw(
      async (screen) => await scrollText(screen, encoder, row, Buffer.from(text), step),
    )
    return { cut } as TextResult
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
    await this.calls.draw(async (screen) => await define(screen, slot, bitmap))
  }

  /** Digits, `:`, `.`, `-` and spaces over `row` and the next, cut at the edge. They take glyphs 0 to 5. */
  async bigDigits(row: number, column: number, text: string): Promise<void> {
    this.checkPlace(row, column)
    this.checkPlace(row + 1, column)
    const { columns, display } = this
    const halves = ["", ""]
    for (let at = 0; at < text.length; at++) {
      const shape = BIG_SHAPES[BIG_CHARACTERS.indexOf(text.charAt(at))]
      if (!shape) throw new RangeError(`Big digits can show only "${BIG_CHARACTERS}".`)
      halves[0] += shape.slice(0, shape.length / 2)
      halves[1] += shape.slice(shape.length / 2)
    }
    await this.calls.draw(async (screen) => {
      for (let slot = 0; slot < BIG_GLYPHS.length; slot++)
        await define(screen, slot, Buffer.from(BIG_GLYPHS[slot]))
      for (let half = 0; half < 2; half++) {
        const codes = Buffer.from(halves[half].slice(0, columns - column))
        for (let at = 0; at < codes.length; at++) if (codes[at] !== BLANK) codes[at] &= 7
        await writeText(screen, display.encoder, { row: row + half, column }, codes)
      }
    })
  }

  /** Covers the screen for a while, by default 5 s. What is written meanwhile shows when it ends. */
  async alert(text: string, options?: { forMs?: number; backlight?: "on" | "flash" }): Promise<TextResult> {
    const { forMs, backlight } = options || {}
    const durationMs = forMs === undefined ? 5000 : forMs
    checkRange("forMs", durationMs, 1, LONGEST_MS)
    const light = backlight === "flash" ? AlertLight.Flash : backlight ? AlertLight.On : AlertLight.Unchanged
    const { alert, encoder } = this.display
    const bytes = Buffer.from(text)
    const cut = await this.calls.run(
      async () => await showText(await alert.start(durationMs, light), encoder, bytes),
    )
    return { cut } as TextResult
  }

  /** Ends the alert, if there is one. */
  async dismiss(): Promise<void> {
    await this.calls.run(this.display.alert.run)
  }

  /** Fills a `{value NAME WIDTH}` of the configuration's screens. `undefined`, or the end of `forMs`, unsets it. */
  async set(name: string, value: string | number | undefined, options?: { forMs?: number }): Promise<void> {
    const { values, encoder } = this.display
    const index = values.names.indexOf(name)
    if (index < 0)
      throw new RangeError(
        `The screens have no value "${name}". They have: ${values.names.join(", ") || "none"}.`,
      )
    const { forMs } = options || {}
    if (forMs !== undefined) checkRange("forMs", forMs, 1, LONGEST_MS)
    const isSet = typeof value === "string" || (typeof value === "number" && !isNaN(value))
    await this.calls.run(async () => {
      const codes = Buffer.alloc(LINE_BYTES)
      encoder.start(Buffer.from(isSet ? `${value}` : ""))
      await values.set(index, codes.slice(0, await encoder.encodeLine(codes, 0, LINE_BYTES, 0)), forMs)
    })
  }

  /** Hands the display back to the configuration's screens, and ends an alert. */
  async release(): Promise<void> {
    const { screen, rotation, alert } = this.display
    await this.calls.run(async () => {
      screen.changes++
      await rotation.resume()
      await alert.run()
    })
  }

  /** Calls `handler` for each press and release of a key, one at a time. Returns a function that ends this. */
  on(event: "key", handler: ds.Handler<KeyEvent>): ds.Unsubscribe {
    const { keys } = this.display
    if (!keys) throw new Error('The display has no keys. Add "keys" to "pins" in devicescript.json.')
    return subscribeToKeys(keys, handler)
  }

  async moveCursor(row: number, column: number): Promise<void> {
    this.checkPlace(row, column)
    const { place } = this
    await this.calls.draw((screen) => placeCursor(screen, Object.assign(place, { row, column })))
  }

  /** What is left out stays as it is. */
  async control(flags: { display?: boolean; cursor?: boolean; blink?: boolean }): Promise<void> {
    await this.calls.draw((screen) => {
      const { control } = screen.withCursor
      const bit = (on: boolean, flag: ControlFlag): number =>
        on === undefined ? control & flag : on ? flag : 0
      screen.setControl(
        bit(flags.display, ControlFlag.Display) |
          bit(flags.cursor, ControlFlag.Cursor) |
          bit(flags.blink, ControlFlag.Blink),
      )
    })
  }

  /** Any write instruction of the datasheets. On a 40x4 it goes to the half that has the cursor, as `data` does. */
  async instruction(byte: number): Promise<void> {
    checkRange("An instruction", byte, 1, 0xff)
    await this.calls.draw(async (screen) => {
      if (!isInstruction(byte, screen.withCursor.functionSet)) throw new RangeError("No such DDRAM address.")
      await screen.instruct(screen.withCursor, byte)
    })
  }

  /** Bytes at the address counter, in the present entry mode. */
  async data(bytes: Buffer): Promise<void> {
    checkRange("The number of bytes", bytes.length, 1, MAX_RUN_BYTES)
    await this.calls.draw(async (screen) => {
      await flush(screen.withCursor)
      screen.withCursor.writeData(bytes, 0, bytes.length)
    })
  }

  /** With R/W wired: the status byte, then the 80 bytes of DDRAM, then the 64 of CGRAM. */
  async read(): Promise<Buffer> {
    const { buses, screen, alert } = this.display
    if (!buses[0].reader) throw new Error("Reading needs pins.rw, through a two-way level shifter.")
    const bytes = await this.calls.run(
      async () => await readChip(alert.visible.controllers[screen.controllers.indexOf(screen.withCursor)]),
    )
    if (!bytes) throw new Error("The busy flag never clears: DB7 is stuck high, or open.")
    return bytes
  }

  /** From 0 to 1. */
  backlight(level: number): void {
    const { backlight, screen } = this.display
    if (!backlight.dimmer) throw new Error("The display has no backlight pin.")
    screen.changes++
    backlight.set(Math.round(Math.max(0, Math.min(level, 1)) * FULL_LEVEL))
    this.calls.pace()
  }

  /** A lower V0 is darker. */
  contrastVolts(volts: number): void {
    if (!this.display.options.contrast) throw new Error("The display has no contrast pin.")
    this.display.setContrastVolts(Math.max(0, Math.min(volts, PWM_VOLTS)))
    this.calls.pace()
  }

  private async writeFrom(start: Place, text: string): Promise<TextResult> {
    const { display, place } = this
    return await this.calls.draw(async (screen) => {
      const cut = await writeText(screen, display.encoder, Object.assign(place, start), Buffer.from(text))
      placeCursor(screen, place)
      return { cut } as TextResult
    })
  }

  private checkPlace(row: number, column: number): void {
    const size = `On a ${this.columns}x${this.rows} display a`
    checkRange(`${size} row`, row, 0, this.rows - 1)
    checkRange(`${size} column`, column, 0, this.columns - 1)
  }
}

async function define(screen: Screen, slot: number, bitmap: Buffer): Promise<void> {
  for (const controller of screen.controllers) {
    if (!(controller.userSlots & (1 << slot))) {
      controller.userSlots |= 1 << slot
      screen.replaceGlyph(controller, slot, bitmap, 0)
    } else if (!holdsGlyph(controller, slot, bitmap, 0)) redrawGlyph(controller, slot, bitmap, 0)
  }
  await ds.sleep(0)
}

/** Past the end of the screen, it shows on the last cell. */
function placeCursor(screen: Screen, place: Place): void {
  const { columns, rows } = screen.geometry
  const cell = Math.min(place.row * columns + place.column, columns * rows - 1)
  const row = Math.floor(cell / columns)
  screen.moveCursor(screen.rows[row].controller, cellIndex(screen.geometry, row, cell % columns))
}
