import { EventEmitter } from "node:events"
import { GLYPH_SLOTS } from "../../shared/geometry.js"
import { ControlFlag } from "../../shared/instructions.js"
import { AlertLight } from "../../shared/protocol.js"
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
import { ALERT_LIGHTS, type AlertOptions, checkAlerts, raiseAlert } from "./alerts.js"
import type { Attachment } from "./attach.js"
import { readBoardState } from "./board-state.js"
import type { DisplayInfo } from "./description.js"
import { type KeyEvent, type KeyLog, KeyReader } from "./keys.js"
import { backlightLevel, type Contrast, contrastDuty } from "./levels.js"
import { type Cursor, isSamePlace, type TextResult } from "./picture.js"
import { type Exclusive, Pipeline } from "./pipeline.js"
import { checkBytes, sendData, sendInstructions } from "./raw.js"
import { type Reading, type ReadOptions, readScreen } from "./reading.js"
import { startReconnecting } from "./reconnect.js"
import { forgetScreen, saveScreen } from "./saving.js"
import { backlightSetting, contrastSetting, repairSetting } from "./settings.js"
import { prepareValues, type Value } from "./values.js"

export interface ShowOptions extends LayoutOptions {
  /** After this long the board goes back to its own screens. Default: never. */
  forMs?: number
}

export interface SetOptions {
  /** After this long the fields show `--` again. Default: never. */
  forMs?: number
}

export interface SaveOptions {
  /** Leaves the power-on screen as it is. */
  backlightOnly?: boolean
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
  key: [event: KeyEvent]
}

export type DirectEvents = Omit<DisplayEvents, "key"> & { keyLog: [log: KeyLog] }

export interface DisplaySettings {
  timeoutMs: number
  /** Where to look when the board is lost. Without it, the display stays lost. */
  places?: () => Promise<Endpoint[]>
}

/** 24 days: the runtime's timers hold 31 bits. */
const MAX_HOLD_MS = 24 * 86_400_000
const ALERT_MS = 5000
export const SAVING_MS = 5000
const LAYOUT_OPTIONS = ["align", "overflow", "stepMs"]
const BOOLEANS = [true, false]

/** A display in the process that holds its port. `Display` hands it the calls of this program, and of others. */
export class DirectDisplay extends EventEmitter<DirectEvents> {
  private isConnected = false
  private readonly clock: Clock
  private readonly pipeline: Pipeline
  private readonly keys = new KeyReader((log) => this.emit("keyLog", log))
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

  get keyLog(): KeyLog | undefined {
    return this.keys.log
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
    const untilMs = this.timeAfter(forMs)
    return this.pipeline.change(
      (picture) => picture.fill((surface) => layoutScreen(rows, surface, layout), untilMs),
      untilMs,
    )
  }

  /** The newest of these lines, wrapped and scrolled as a terminal would. */
  async showTail(lines: readonly string[]): Promise<TextResult> {
    const isList: boolean = Array.isArray(lines)
    if (!isList) refuse(`showTail() takes a list of lines, not ${quote(lines)}.`)
    const newest = lines.slice(-this.info.rows)
    return this.pipeline.change((picture) => picture.fill((surface) => layoutTail(newest, surface)))
  }

  async setRow(row: number, content: Row, options: LayoutOptions = {}): Promise<TextResult> {
    checkOptions("setRow()", options, LAYOUT_OPTIONS)
    return this.changeRows([[row, content]], options)
  }

  /** Several rows, by their numbers, as one change. They share the glyph slots that all of them give up. */
  async setRows(rows: Readonly<Record<number, Row>>, options: LayoutOptions = {}): Promise<TextResult> {
    checkOptions("setRows()", options, LAYOUT_OPTIONS)
    if (typeof rows !== "object" || rows === null) {
      refuse(`setRows() takes rows by their numbers, as in { 0: "Hello" }, not ${quote(rows)}.`)
    }
    const numberOf = (key: string): number =>
      /^\d+$/.test(key) ? Number(key) : refuse(`${quote(key)} is not a row's number.`)
    return this.changeRows(
      Object.entries(rows).map(([key, content]) => [numberOf(key), content]),
      options,
    )
  }

  /** From a place onwards, leaving other cells alone. The cursor ends after the text. */
  async write(row: number, column: number, text: string): Promise<TextResult> {
    checkPlace({ row, column }, this.info)
    return this.pipeline.change((picture) => picture.write({ row, column }, text))
  }

  /** At the cursor. */
  async print(text: string): Promise<TextResult> {
    let start: Cursor | undefined
    return this.pipeline.change((picture, mayHaveArrived) => {
      // Text that has arrived has moved the cursor, and must not be printed a second time after itself.
      if (!start || !(mayHaveArrived || isSamePlace(start, picture.nextPlace))) start = picture.nextPlace
      return picture.write(start, text)
    })
  }

  /** Blanks the screen and takes the cursor home. Glyphs and backlight stay. */
  clear(): Promise<void> {
    return this.pipeline.change((picture) => {
      picture.fill((surface) => layoutScreen("", surface))
      picture.moveCursor({ row: 0, column: 0 })
    })
  }

  /** In text, "\x00" to "\x07" then show the glyphs. Cells that show this one change with it. */
  async defineGlyph(slot: number, source: GlyphSource): Promise<TextResult> {
    const bitmap = parseGlyph(source)
    checkSlot(slot)
    return this.pipeline.change((picture) => picture.setGlyph(slot, bitmap))
  }

  /** Frees the slot for drawn characters, and blanks the cells that show it. */
  async forgetGlyph(slot: number): Promise<void> {
    checkSlot(slot)
    return this.pipeline.change((picture) => void picture.setGlyph(slot, undefined))
  }

  async cursor(options: CursorOptions): Promise<void> {
    checkOptions("cursor()", options, ["row", "column", "underline", "blink"])
    const { row, column, underline, blink } = options
    checkChoice("underline", underline ?? false, BOOLEANS)
    checkChoice("blink", blink ?? false, BOOLEANS)
    checkPlace({ row: row ?? 0, column: column ?? 0 }, this.info)
    return this.pipeline.change((picture) => {
      const { nextPlace } = picture
      if (row !== undefined || column !== undefined) {
        picture.moveCursor({ row: row ?? nextPlace.row, column: column ?? nextPlace.column })
      }
      picture.setControl(ControlFlag.Cursor, underline)
      picture.setControl(ControlFlag.Blink, blink)
    })
  }

  /** Hides or shows the text, which is kept. */
  async setVisible(visible: boolean): Promise<void> {
    checkChoice("The argument of setVisible()", visible, BOOLEANS)
    return this.pipeline.change((picture) => picture.setControl(ControlFlag.Display, visible))
  }

  /** On, off, or from 0 to 1. */
  async backlight(level: number | boolean): Promise<void> {
    const setting = backlightSetting(backlightLevel(this.info, level))
    return this.pipeline.change((picture) => picture.set("set backlight", setting))
  }

  async contrast(contrast: Contrast): Promise<void> {
    const setting = contrastSetting(contrastDuty(this.info, contrast))
    return this.pipeline.change((picture) => picture.set("set contrast", setting))
  }

  /** Switches the background repair. It is not saved. */
  async setRepair(enabled: boolean): Promise<void> {
    checkChoice("The argument of setRepair()", enabled, BOOLEANS)
    return this.pipeline.change((picture) => picture.set("set repair", repairSetting(enabled)))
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

  /** What a person sees: from the controller if R/W is wired, else from the firmware's copy. */
  async read(options: ReadOptions = {}): Promise<Reading> {
    checkOptions("read()", options, ["source", "underAlert"])
    const { source, underAlert = false } = options
    checkChoice("source", source ?? "copy", ["controller", "copy"])
    checkChoice("underAlert", underAlert, BOOLEANS)
    return this.pipeline.exclusive((board) => readScreen(board, { source, underAlert }))
  }

  /** Sets live values of the board's own screens, without taking the display over. `null` unsets one. */
  set(values: Readonly<Record<string, Value>>, options?: SetOptions): Promise<TextResult>
  set(name: string, value: Value, options?: SetOptions): Promise<TextResult>
  async set(first: string | Readonly<Record<string, Value>>, ...rest: unknown[]): Promise<TextResult> {
    const values = typeof first === "string" ? { [first]: rest.shift() as Value } : first
    if (typeof values !== "object" || values === null || Array.isArray(values)) {
      refuse(`set() takes values by their names, as in { temp: 21.5 }, not ${quote(values)}.`)
    }
    const options = (rest[0] ?? {}) as SetOptions
    checkOptions("set()", options, ["forMs"])
    const untilMs = this.timeAfter(options.forMs)
    return this.pipeline.change(prepareValues(this.info, values, untilMs), untilMs)
  }

  /** Covers the screen for a time, which the board keeps. What is written meanwhile shows afterwards. */
  async alert(content: string | readonly Row[], options: AlertOptions = {}): Promise<TextResult> {
    checkOptions("alert()", options, [...LAYOUT_OPTIONS, "forMs", "backlight"])
    const rows = structuredClone(content)
    const { forMs = ALERT_MS, backlight, ...layout } = options
    const untilMs = this.timeAfter(forMs)!
    checkChoice("backlight", backlight ?? "on", Object.keys(ALERT_LIGHTS))
    checkAlerts(this.info)
    const light = backlight ? ALERT_LIGHTS[backlight] : AlertLight.Unchanged
    return this.pipeline.change(
      (picture) => raiseAlert(picture, (surface) => layoutScreen(rows, surface, layout), untilMs, light),
      untilMs,
    )
  }

  /** Ends an alert early. */
  async dismiss(): Promise<void> {
    checkAlerts(this.info)
    return this.pipeline.change((picture) => picture.setAlert())
  }

  /** Ends an alert, and hands the display back to the board's own screens. */
  release(): Promise<void> {
    return this.pipeline.change((picture) => {
      picture.release()
      if (this.info.capabilities.includes("alerts")) picture.setAlert()
    })
  }

  /** Writes the screen, its glyphs and the backlight to flash, for power-on. The board's own screens are not frozen. */
  async save(options: SaveOptions = {}): Promise<void> {
    checkOptions("save()", options, ["backlightOnly"])
    const backlightOnly = checkChoice("backlightOnly", options.backlightOnly ?? false, BOOLEANS)
    return this.pipeline.exclusive((board) => saveScreen(board, backlightOnly), SAVING_MS)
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

  private changeRows(rows: [row: number, content: Row][], options: LayoutOptions): Promise<TextResult> {
    for (const [row] of rows) checkPlace({ row, column: 0 }, this.info)
    const copies = structuredClone(rows)
    return this.pipeline.change((picture) => picture.setRows(copies, options))
  }

  /** A time counts from the call, however long that waits for the board. */
  private timeAfter(forMs: number | undefined): number | undefined {
    return forMs === undefined ? undefined : this.clock.nowMs() + checkWhole("forMs", forMs, 1, MAX_HOLD_MS)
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
    const state = await readBoardState(board.session, board.info)
    await this.keys.subscribe(board, state.more?.firstSession)
    await this.pipeline.attach(board, state)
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
      restore: (board) => this.use(board),
      restored: () => void (this.isConnected && this.emit("reconnect")),
    })
  }
}

function checkSlot(slot: number): void {
  checkWhole("A glyph's slot", slot, 0, GLYPH_SLOTS - 1)
}
