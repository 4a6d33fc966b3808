import {
  type Approximation,
  type Display,
  LcdError,
  quote,
  type Reading,
  showsLine,
  type TextResult,
  UpdateLoop,
} from "../../host/index.js"
import type { Request, RowText } from "./requests.js"

export interface PanelState {
  /** Empty while the board shows its own screens. */
  rows: string[]
  /** In percent. Absent where no pin drives it. */
  backlight?: number
  standalone: boolean
  /** Present while an alert covers the rows. */
  alert?: true
}

export interface PanelListener {
  /** `state` has been read anew, or is lost. */
  checked(): void
  failed(topic: string | undefined, error: LcdError): void
  /** The request is on the screen, but not quite as it was sent. */
  warned(topic: string, message: string): void
}

/** A request that fails with one of these is tried again. */
const OUTAGES = ["timeout", "disconnected", "wiring"]

/** Carries out requests on a display. Only the newest request for each topic waits, so a flood builds no queue. */
export class Panel {
  /** What the screen was last seen to show. Undefined while the board or its backpack is away. */
  state: PanelState | undefined
  /** By their topics, oldest first. Each stays until it is confirmed or refused. */
  private readonly waiting = new Map<string, Request>()
  /** What was last sent to each row. The screen has only a part of a marquee, and no markup. */
  private lines: (RowText & { approximated?: Approximation[] })[] = []
  /** The rows of the last reading, also beneath an alert. Undefined while the board showed its own screens. */
  private takenRows: string[] | undefined
  private lastLight = 1
  private isUnwired = false
  private readonly updates = new UpdateLoop(
    () => this.update(),
    () => this.display.connected,
  )

  constructor(
    private readonly display: Display,
    private readonly listener: PanelListener,
  ) {
    display.on("reconnect", () => this.check())
    display.on("disconnect", () => this.report(undefined))
    this.check()
  }

  take(request: Request): void {
    for (const { topic, kind } of this.waiting.values()) {
      if (topic === request.topic || (kind === "row" && request.kind === "screen")) this.waiting.delete(topic)
    }
    this.waiting.set(request.topic, request)
    if (request.kind === "backlight" && request.level !== "on")
      this.lastLight = request.level || this.lastLight
    this.check()
  }

  /** Notes a request that has been carried out, so that `state` can name its rows while they are on the screen. */
  recall(request: Request, approximated?: Approximation[]): void {
    if (request.kind === "row") this.lines[request.row] = { ...request.line, approximated }
    if (request.kind === "screen") this.lines = request.lines.map((line) => ({ ...line, approximated }))
  }

  waitingTopics(): string[] {
    return [...this.waiting.keys()]
  }

  /** Whether a request would cover no text that a program has put on the screen. */
  isVacantFor(request: Request): boolean {
    const { takenRows } = this
    return !takenRows || (request.kind === "row" && takenRows[request.row]?.trim() === "")
  }

  /** Carries out what waits, and reads the screen, on which other programs write too. */
  check(): void {
    this.updates.request()
  }

  /** Resolves when the screen has caught up, or the board is away. */
  settled(): Promise<void> {
    return this.updates.settled()
  }

  private async update(): Promise<void> {
    const requests = [...this.waiting.values()]
    const outcomes = await Promise.all(requests.map((request) => orError(this.carryOut(request))))
    // All stay, so that a screen is not repeated without the rows that came after it.
    const outage = outcomes.find(isOutage)
    if (outage) return this.endure(outage)
    requests.forEach((request, index) => this.finish(request, outcomes[index]))

    const reading = await orError(this.display.read({ source: "copy", underAlert: true }))
    if (reading instanceof LcdError) return this.endure(reading)
    this.isUnwired = false
    this.takenRows = reading.standalone ? undefined : reading.text
    this.report(this.stateOf(reading))
  }

  private async carryOut(request: Request): Promise<TextResult | void> {
    const { display } = this
    const rowsOf = (lines: RowText[]): string[] => lines.map(({ shown }) => shown)
    switch (request.kind) {
      case "screen":
        return display.show(rowsOf(request.lines), { overflow: request.overflow })
      case "row":
        return display.setRow(request.row, request.line.shown, { overflow: "scroll" })
      case "backlight":
        return display.backlight(request.level === "on" ? this.lastLight : request.level)
      case "value": {
        const { name, value, untilMs } = request
        const forMs = untilMs && untilMs - Date.now()
        return forMs !== undefined && forMs < 1
          ? display.set(name, null)
          : display.set(name, value, { forMs })
      }
      case "alert": {
        const { lines, overflow, backlight, untilMs } = request
        const forMs = untilMs - Date.now()
        if (forMs >= 1) return display.alert(rowsOf(lines), { overflow, backlight, forMs })
        return this.listener.failed(request.topic, new LcdError("timeout", LATE_ALERT))
      }
      case "dismiss":
        return display.dismiss()
    }
  }

  private finish(request: Request, outcome: TextResult | LcdError | void): void {
    const { topic, warnings = [] } = request
    if (this.waiting.get(topic) === request) this.waiting.delete(topic)
    if (outcome instanceof LcdError) return this.listener.failed(topic, outcome)
    const { approximated = [], cut = false } = outcome ?? {}
    this.recall(request, approximated)
    const changes = approximated.map(({ character, shownAs }) => `${quote(character)} as ${quote(shownAs)}`)
    for (const warning of warnings) this.listener.warned(topic, warning)
    if (changes.length > 0) this.listener.warned(topic, `Shown approximately: ${changes.join(", ")}.`)
    if (cut) this.listener.warned(topic, "The text is too long, and was cut.")
  }

  /** A backpack's return is no event, so it is left to the next check. */
  private endure(error: LcdError): void {
    if (error.code === "timeout" || error.code === "disconnected") return this.check()
    if (!this.isUnwired) this.listener.failed(undefined, error)
    this.isUnwired = true
    this.report(undefined)
  }

  private report(state: PanelState | undefined): void {
    this.state = state
    this.listener.checked()
  }

  private stateOf(reading: Reading): PanelState {
    const { text, backlight, standalone, alert } = reading
    const { info } = this.display
    const isLightWaiting = [...this.waiting.values()].some(({ kind }) => kind === "backlight")
    if (!isLightWaiting) this.lastLight = backlight || this.lastLight
    const rows = text.map((_, row) => (standalone ? "" : this.textOf(reading, row)))
    // The faintest light must not read as off.
    const percent = backlight && Math.max(1, Math.round(backlight * 100))
    return {
      // What is written under an alert has not reached the screen yet.
      rows: alert ? (this.state?.rows ?? rows.map(() => "")) : rows,
      backlight: info.backlight === "none" ? undefined : percent,
      standalone,
      alert: alert || undefined,
    }
  }

  /** A row as it was sent if the screen still shows that, and otherwise as it reads. */
  private textOf(reading: Reading, row: number): string {
    const { text, shown = "", approximated = [] } = this.lines[row] ?? {}
    const withStandIns = approximated.reduce(
      (line, change) => line.replaceAll(change.character, change.shownAs),
      shown,
    )
    const isThere = (line: string): boolean => showsLine(reading, row, line, this.display.info)
    return text !== undefined && [shown, withStandIns].some(isThere) ? text : reading.text[row].trimEnd()
  }
}

const LATE_ALERT = "The alert's time was up before the display could show it."

function orError<Result>(call: Promise<Result>): Promise<Result | LcdError> {
  return call.catch((error: unknown) => (error instanceof LcdError ? error : Promise.reject(error as Error)))
}

function isOutage(outcome: unknown): outcome is LcdError {
  return outcome instanceof LcdError && OUTAGES.includes(outcome.code)
}
