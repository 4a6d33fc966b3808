import { EventEmitter } from "node:events"
import { GLYPH_SLOTS } from "../../shared/geometry.js"
import { ControlFlag } from "../../shared/instructions.js"
import { LcdError, refuse } from "../errors.js"
import type { Clock } from "../link/clock.js"
import type { Endpoint } from "../link/port.js"
import { checkChoice, checkOptions, checkWhole, quote } from "../text/arguments.js"
import {
  checkPlace,
  type GlyphSource,
  type LayoutOptions,
  layoutScreen,
  layoutTail,
  parseGlyph,
  type Row,
} from "../text/index.js"
import type { Attachment } from "./attach.js"
import type { DisplayInfo } from "./description.js"
import { backlightLevel, type Contrast, contrastDuty } from "./levels.js"
import type { Picture, TextResult } from "./picture.js"
import { type Exclusive, Pipeline } from "./pipeline.js"
import { checkBytes, sendData, sendInstructions } from "./raw.js"
import { type Reading, readScreen } from "./reading.js"
import { startReconnecting } from "./reconnect.js"
import { forgetScreen, saveScreen } from "./saving.js"

export interface ShowOptions extends LayoutOptions {
  /** After this long the board goes back to its own screens. Default: never. */
  forMs?: number
}

/** An omitted option keeps its value. */
export interface CursorOptions {
  row?: number
  column?: number
  underline?: boolean
  blink?: boolean
}

export interface DisplayEvents {
  disconnect: [error: LcdError]
  reconnect: []
}

export interface DisplaySettings {
  timeoutMs: number
  /** Where to look when the board is lost. Without it, the display stays lost. */
  places?: () => Promise<Endpoint[]>
}

/** 24 days: the runtime's timers hold 31 bits. */
const MAX_HOLD_MS = 24 * 86_400_000
export const SAVING_MS = 5000
const LAYOUT_OPTIONS = ["align", "overflow", "stepMs"]
const BOOLEANS = [true, false]

/** A display in the process that holds its port. `Display` hands it the calls of this program, and of others. */
export class DirectDisplay extends EventEmitter<DisplayEvents> {
  private isConnected = false
  private readonly clock: Clock
  private readonly pipeline: Pipeline
  private recovering: Promise<(() => Promise<void>) | void> | undefined
  private closing: Promise<void> | undefined
  private isShut = false

  private constructor(
    private board: Attachment,
    private readonly settings: DisplaySettings,
  ) {
    super()
    this.clock = board.session.connection.clock
    this.pipeline = new Pipeline(this.clock, settings.timeoutMs)
  }

  static async open(board: Attachment, settings: DisplaySettings): Promise<DirectDisplay> {
    const display = new DirectDisplay(board, settings)
    await display.use(board)
    return display
  }

  get info(): DisplayInfo {
    return this.board.info
  }

  get connected(): boolean {
    return this.isConnected
  }

  /** For the calls that follow. Each program that shares the display has its own. */
  setTimeLimit(timeoutMs: number): void {
    this.pipeline.timeoutMs = timeoutMs
  }

  /** Rejects the calls that wait for a lost board, and all later ones. */
  abort(error: LcdError): void {
    this.pipeline.abort(error)
  }

  /** The whole screen: one text that wraps, or a list of rows. */
  async show(content: string | readonly Row[], options: ShowOptions = {}): Promise<TextResult> {
    checkOptions("show()", options, [...LAYOUT_OPTIONS, "forMs"])
    const rows = typeof content === "string" ? content : structuredClone(content)
    const { forMs, ...layout } = options
    return this.pipeline.change((picture) => {
      if (forMs !== undefined) checkWhole("forMs", forMs, 1, MAX_HOLD_MS)
      const result = picture.fill((surface) => layoutScreen(rows, surface, layout))
      picture.holdUntilMs = forMs === undefined ? undefined : this.clock.nowMs() + forMs
      return result
    })
  }

  /** The newest of these lines, wrapped and scrolled as a terminal would. */
  async showTail(lines: readonly string[]): Promise<TextResult> {
    const isList: boolean = Array.isArray(lines)
    if (!isList) refuse(`showTail() takes a list of lines, not ${quote(lines)}.`)
    const newest = lines.slice(-this.info.rows)
    return this.pipeline.change((picture) => {
      const result = picture.fill((surface) => layoutTail(newest, surface))
      picture.holdUntilMs = undefined
      return result
    })
  }

  async setRow(row: number, content: Row, options: LayoutOptions = {}): Promise<TextResult> {
    checkOptions("setRow()", options, LAYOUT_OPTIONS)
    const copy = structuredClone(content)
    return this.amend((picture) => picture.setRow(row, copy, options))
  }

  /** From a place onwards, leaving other cells alone. The cursor ends after the text. */
  write(row: number, column: number, text: string): Promise<TextResult> {
    return this.amend((picture) => picture.write({ row, column }, text))
  }

  /** At the cursor. */
  print(text: string): Promise<TextResult> {
    return this.amend((picture) => picture.print(text))
  }

  /** Blanks the screen and takes the cursor home. Glyphs and backlight stay. */
  clear(): Promise<void> {
    return this.pipeline.change((picture) => {
      picture.fill((surface) => layoutScreen("", surface))
      picture.moveCursor({ row: 0, column: 0 })
      picture.holdUntilMs = undefined
    })
  }

  /** In text, "\x00" to "\x07" then show the glyphs. Cells that show this one change with it. */
  async defineGlyph(slot: number, source: GlyphSource): Promise<TextResult> {
    const bitmap = parseGlyph(source)
    checkSlot(slot)
    return this.amend((picture) => picture.defineGlyph(slot, bitmap))
  }

  /** Frees the slot for drawn characters, and blanks the cells that show it. */
  async forgetGlyph(slot: number): Promise<void> {
    checkSlot(slot)
    return this.amend((picture) => picture.forgetGlyph(slot))
  }

  async cursor(options: CursorOptions): Promise<void> {
    checkOptions("cursor()", options, ["row", "column", "underline", "blink"])
    const { row, column, underline, blink } = options
    checkChoice("underline", underline ?? false, BOOLEANS)
    checkChoice("blink", blink ?? false, BOOLEANS)
    return this.amend((picture) => {
      checkPlace({ row: row ?? 0, column: column ?? 0 }, this.info)
      picture.claim()
      if (row !== undefined || column !== undefined) {
        picture.moveCursor({ row: row ?? picture.cursor.row, column: column ?? picture.cursor.column })
      }
      picture.control = withFlag(picture.control, ControlFlag.Cursor, underline)
      picture.control = withFlag(picture.control, ControlFlag.Blink, blink)
    })
  }

  /** Hides or shows the text, which is kept. */
  async setVisible(visible: boolean): Promise<void> {
    checkChoice("The argument of setVisible()", visible, BOOLEANS)
    return this.amend((picture) => {
      picture.claim()
      picture.control = withFlag(picture.control, ControlFlag.Display, visible)
    })
  }

  /** On, off, or from 0 to 1. */
  backlight(level: number | boolean): Promise<void> {
    return this.pipeline.change((picture) => void (picture.backlight = backlightLevel(this.info, level)))
  }

  contrast(contrast: Contrast): Promise<void> {
    return this.pipeline.change((picture) => void (picture.contrast = contrastDuty(this.info, contrast)))
  }

  /** Switches the background repair. It is not saved. */
  async setRepair(enabled: boolean): Promise<void> {
    checkChoice("The argument of setRepair()", enabled, BOOLEANS)
    return this.pipeline.change((picture) => void (picture.repair = enabled))
  }

  /** Write instructions of the datasheets. A function set keeps the bus width that is wired. */
  async instruction(...bytes: number[]): Promise<void> {
    const instructions = checkBytes("instruction", bytes, 1)
    return this.pipeline.exclusive((board) => sendInstructions(board, instructions))
  }

  /** Bytes at the address counter, in the present entry mode. */
  async data(bytes: ArrayLike<number>): Promise<void> {
    const data = checkBytes("data byte", bytes, 0)
    return this.pipeline.exclusive((board) => sendData(board, data))
  }

  /** From the controller if R/W is wired, else from the firmware's copy. */
  async read(options: { source?: Reading["source"] } = {}): Promise<Reading> {
    checkOptions("read()", options, ["source"])
    const { source } = options
    checkChoice("source", source ?? "copy", ["controller", "copy"])
    return this.pipeline.exclusive((board) =>
      readScreen(board, source ? source === "controller" : board.info.canRead),
    )
  }

  /** Hands the display back to the board's own screens. */
  release(): Promise<void> {
    return this.pipeline.change((picture) => picture.release())
  }

  /** Writes the screen, its glyphs and the backlight to flash, to be shown from power-on. */
  save(): Promise<void> {
    return this.pipeline.exclusive(saveScreen, SAVING_MS)
  }

  forgetSaved(): Promise<void> {
    return this.pipeline.exclusive(forgetScreen, SAVING_MS)
  }

  exclusive<Result>(task: (board: Exclusive) => Promise<Result>, extraMs = 0): Promise<Result> {
    return this.pipeline.exclusive(task, extraMs)
  }

  /** Waits for earlier calls, then frees the port. The screen stays. */
  close(): Promise<void> {
    return (this.closing ??= this.shut())
  }

  /** A change to part of the screen. A program on the board may have written the rest, so that is read first. */
  private amend<Result>(change: (picture: Picture) => Result): Promise<Result> {
    if (!this.info.hasProgram) return this.pipeline.change(change)
    return this.pipeline.exclusive(async (board) => {
      await board.adopt()
      const result = change(board.picture)
      await board.flush()
      return result
    })
  }

  private async shut(): Promise<void> {
    await this.pipeline.drain(new LcdError("closed", "This display has been closed. Call connect() again."))
    this.isShut = true
    const stopSearch = await this.recovering
    await stopSearch?.()
    await this.board.session.connection.close()
    this.isConnected = false
  }

  private async use(board: Attachment): Promise<void> {
    await this.pipeline.attach(board)
    this.board = board
    this.isConnected = true
    board.session.whenEnded((error) => {
      this.isConnected = false
      if (this.isShut) return
      this.pipeline.detach(error)
      const { places } = this.settings
      if (!places) this.pipeline.abort(error)
      this.recovering = board.session.connection.close().then(() => places && this.search(places))
      this.emit("disconnect", error)
    })
  }

  private search(places: () => Promise<Endpoint[]>): () => Promise<void> {
    return startReconnecting({
      clock: this.clock,
      id: this.info.id,
      places,
      failed: (failure) => this.pipeline.explain(failure),
      restore: async (board) => {
        await this.use(board)
        if (this.isConnected) this.emit("reconnect")
      },
    })
  }
}

function checkSlot(slot: number): void {
  checkWhole("A glyph's slot", slot, 0, GLYPH_SLOTS - 1)
}

function withFlag(flags: number, flag: ControlFlag, on: boolean | undefined): number {
  return on === undefined ? flags : on ? flags | flag : flags & ~flag
}
