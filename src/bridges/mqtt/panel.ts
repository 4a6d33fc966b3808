import { type Display, LcdError, type Reading, UpdateLoop } from "../../host/index.js"
import type { RowText, Request } from "./requests.js"

export interface PanelState {
  /** Empty while the board shows its own screens. */
  rows: string[]
  /** In percent. Absent where no pin drives it. */
  backlight?: number
  standalone: boolean
}

export interface PanelListener {
  /** All requests so far are on the screen. */
  confirmed(state: PanelState): void
  failed(error: LcdError): void
}

/** Carries out requests on a display. Only the newest request for each part waits, so a flood builds no queue. */
export class Panel {
  private screen: RowText[] | undefined
  private readonly rows = new Map<number, RowText>()
  private backlight: number | "on" | undefined
  /** Rows as they were sent. The screen has only a part of a marquee, and no markup. */
  private texts: (string | undefined)[] = []
  private lastLight = 1
  private readonly updates = new UpdateLoop(
    () => this.update(),
    () => this.display.connected,
  )

  constructor(
    private readonly display: Display,
    private readonly listener: PanelListener,
  ) {
    let { module } = display.info
    display.on("reconnect", () => {
      // The library restores no text to a board that was flashed for another module.
      if (module !== display.info.module) this.texts = []
      module = display.info.module
      this.updates.request()
    })
    this.updates.request()
  }

  take(request: Request): void {
    if (request.kind === "row") this.rows.set(request.row, request.line)
    else if (request.kind === "screen") {
      this.screen = request.lines
      this.rows.clear()
    } else {
      this.backlight = request.level
      if (request.level !== "on") this.lastLight = request.level || this.lastLight
    }
    this.updates.request()
  }

  /** Resolves when the screen has caught up, or the board is away. */
  settled(): Promise<void> {
    return this.updates.settled()
  }

  private async update(): Promise<void> {
    try {
      await Promise.all(this.changes())
      this.listener.confirmed(this.stateOf(await this.display.read({ source: "copy" })))
    } catch (error) {
      if (!(error instanceof LcdError)) throw error
      // The library keeps a change that an outage has cut off, so only its confirmation is missing.
      if (error.code === "timeout" || error.code === "disconnected") this.updates.request()
      else this.listener.failed(error)
    }
  }

  private changes(): Promise<unknown>[] {
    const { display, screen, backlight } = this
    const calls: Promise<unknown>[] = []
    if (screen) {
      const wraps = screen.length === 1 && display.rows > 1
      const rows = screen.map((line) => line.shown)
      calls.push(display.show(rows, { overflow: wraps ? "words" : "scroll" }))
      this.texts = wraps ? [] : screen.map((line) => line.text)
    }
    for (const [row, line] of this.rows) {
      calls.push(display.setRow(row, line.shown, { overflow: "scroll" }))
      this.texts[row] = line.text
    }
    if (backlight !== undefined)
      calls.push(display.backlight(backlight === "on" ? this.lastLight : backlight))
    this.screen = this.backlight = undefined
    this.rows.clear()
    return calls
  }

  private stateOf({ text, backlight, standalone }: Reading): PanelState {
    if (standalone) this.texts = []
    if (this.backlight === undefined) this.lastLight = backlight || this.lastLight
    // The faintest light must not read as off.
    const percent = backlight && Math.max(1, Math.round(backlight * 100))
    return {
      rows: text.map((row, index) => (standalone ? "" : (this.texts[index] ?? row.trimEnd()))),
      backlight: this.display.info.backlight === "none" ? undefined : percent,
      standalone,
    }
  }
}
