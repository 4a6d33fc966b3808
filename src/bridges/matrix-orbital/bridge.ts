import { type CursorOptions, type Display, LcdError, UpdateLoop } from "../../host/index.js"
import { CommandReader } from "./commands.js"
import { MatrixOrbitalDevice } from "./device.js"
import { RowWriter } from "./row-writer.js"
import { rowsOf } from "./text.js"

export interface BridgeOptions {
  /** Sends the answer to a query back to the client. */
  reply: (bytes: Uint8Array) => void
  warn: (message: string) => void
  /** Text is ISO 8859-1, and not the codes of the display's ROM. */
  latin1?: boolean
}

/** The return of a backpack is no event, so it is looked for. */
const RETRY_MS = 1000

/** Reads a stream of Matrix Orbital commands, and makes the display show what such a device would. */
export class MatrixOrbitalBridge {
  private readonly device: MatrixOrbitalDevice
  private readonly reader: CommandReader
  private readonly rows: RowWriter
  /** What each setting was last set to. Clients repeat them, which would undo what other programs set. */
  private readonly sent = new Map<string, string>()
  private readonly updates = new UpdateLoop(
    () => this.update(),
    () => this.display.connected,
  )
  private hasClient = false
  private lastWarning: string | undefined
  private retry: NodeJS.Timeout | undefined

  constructor(
    private readonly display: Display,
    private readonly options: BridgeOptions,
  ) {
    this.device = new MatrixOrbitalDevice(display.info, (bytes) => options.reply(Uint8Array.from(bytes)))
    this.reader = new CommandReader(this.device)
    this.rows = new RowWriter(display)
    display.on("reconnect", () => {
      if (!this.hasClient) return
      // The library does not restore a board that comes back flashed for another module.
      this.sent.clear()
      this.rows.doubt()
      this.updates.request()
    })
  }

  receive(bytes: Uint8Array): void {
    this.hasClient = true
    this.reader.push(bytes)
    this.updates.request()
  }

  /** Resolves when the screen has caught up, or the board is away. */
  settled(): Promise<void> {
    return this.updates.settled()
  }

  close(): Promise<void> {
    this.hasClient = false
    clearTimeout(this.retry)
    return this.settled()
  }

  private async update(): Promise<void> {
    const outcomes = await Promise.allSettled(this.changes())
    const error: unknown = outcomes.find((outcome) => outcome.status === "rejected")?.reason
    if (error === undefined) return void (this.lastWarning = undefined)
    if (!(error instanceof LcdError)) throw error as Error
    // The loss of the board has its own warning, and its return its own event.
    if (error.code === "timeout" || error.code === "disconnected") return
    if (error.message !== this.lastWarning) this.options.warn(error.message)
    this.lastWarning = error.message
    if (error.code !== "wiring" || !this.hasClient) return
    this.sent.clear()
    clearTimeout(this.retry)
    this.retry = setTimeout(() => this.updates.request(), RETRY_MS).unref()
  }

  private changes(): Promise<unknown>[] {
    const { display, device } = this
    const { info } = display
    const rows = rowsOf(device, info.rom, this.options.latin1).slice(0, info.rows)
    const calls: Promise<unknown>[] = [
      this.rows.write(new Map([...rows.entries()].filter(([row]) => device.usedRows.has(row)))),
    ]
    const set = <T>(part: string, value: T | undefined, call: (value: T) => Promise<unknown>): void => {
      const key = JSON.stringify(value)
      if (value === undefined || this.sent.get(part) === key) return
      this.sent.set(part, key)
      calls.push(call(value))
    }
    // A client that only asks for the model must not take the display from the board's own screens.
    const hasShown = device.usedRows.size > 0 || device.underline || device.blink || this.sent.has("cursor")
    if (hasShown) set("cursor", this.cursor(), (cursor) => display.cursor(cursor))
    if (info.backlight !== "none") set("backlight", device.backlight, (level) => display.backlight(level))
    if (info.hasContrast) set("contrast", device.contrast, (level) => display.contrast(level))
    return calls
  }

  /** Leaves out a hidden cursor's position: it cannot be seen, and clients change it constantly. */
  private cursor(): CursorOptions {
    const { cursor, underline, blink, cells } = this.device
    const isSeen = cursor && cursor.column < cells[0].length && (underline || blink)
    return isSeen ? { ...cursor, underline, blink } : { underline: false, blink: false }
  }
}
