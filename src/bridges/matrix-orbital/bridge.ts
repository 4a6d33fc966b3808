import { type CursorOptions, type Display, LcdError, UpdateLoop } from "../../host/index.js"
import { CommandReader } from "./commands.js"
import { MatrixOrbitalDevice } from "./device.js"
import { rowsOf } from "./text.js"

export interface BridgeOptions {
  /** Sends the answer to a query back to the client. */
  reply: (bytes: Uint8Array) => void
  warn: (message: string) => void
  /** Text is ISO 8859-1, and not the codes of the display's ROM. */
  latin1?: boolean
}

/** Reads a stream of Matrix Orbital commands, and makes the display show what such a device would. */
export class MatrixOrbitalBridge {
  private readonly device: MatrixOrbitalDevice
  private readonly reader: CommandReader
  /**
   * What each part was last set to. The library skips repeats too, but not when a user's program on the board
   * shares the screen, since it then cannot know what is shown.
   */
  private readonly sent = new Map<string, string>()
  private readonly updates = new UpdateLoop(
    () => this.update(),
    () => this.display.connected,
  )
  private hasClient = false

  constructor(
    private readonly display: Display,
    private readonly options: BridgeOptions,
  ) {
    this.device = new MatrixOrbitalDevice(display.info, (bytes) => options.reply(Uint8Array.from(bytes)))
    this.reader = new CommandReader(this.device)
    display.on("reconnect", () => {
      if (!this.hasClient) return
      // A board that comes back flashed for another module is not restored by the library.
      this.sent.clear()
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

  private async update(): Promise<void> {
    for (const outcome of await Promise.allSettled(this.changes())) {
      if (outcome.status === "fulfilled") continue
      if (!(outcome.reason instanceof LcdError)) throw outcome.reason
      // The library keeps a change that has timed out.
      if (outcome.reason.code !== "timeout") this.options.warn(outcome.reason.message)
    }
  }

  private changes(): Promise<unknown>[] {
    const { display, device } = this
    const { info } = display
    const calls: Promise<unknown>[] = []
    const set = <T>(part: string, value: T | undefined, call: (value: T) => Promise<unknown>): void => {
      const key = JSON.stringify(value)
      if (value === undefined || this.sent.get(part) === key) return
      this.sent.set(part, key)
      calls.push(call(value))
    }
    // Clients count on all eight slots, and an earlier program may have left some reserved.
    if (this.sent.size === 0) calls.push(...device.glyphs.map((_, slot) => display.forgetGlyph(slot)))
    set("rows", rowsOf(device, info.rom, this.options.latin1), (rows) =>
      display.show(rows, { overflow: "cut" }),
    )
    set("cursor", this.cursor(), (cursor) => display.cursor(cursor))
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
