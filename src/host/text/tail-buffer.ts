import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { checkWhole } from "./arguments.js"
import { InputDecoder, type InputOptions } from "./input.js"
import { ESCAPE, LINE_END } from "./lines.js"
import { KEPT_LINES, TerminalScreen } from "./terminal-screen.js"

export interface TailOptions extends InputOptions {
  columns: number
  rows: number
  /** Of a very long line keep the start, and not the end. */
  keepStart?: boolean
  /** Called once if the stream has bytes that are not in its encoding. They show as `?`. */
  onWarning?: (message: string) => void
}

const CONTROL = new RegExp(String.raw`(${ESCAPE.source})|${LINE_END.source}|[\x07\x08]`, "g")

const CURSOR_COMMAND = /^.\[(\d{0,4})(?:;(\d{0,4}))?([A-HJKd])$/
const RESET = "\x1bc"
const CLEAR = "\x1b[2J"

/** Longer than any escape that is acted on. */
const MAX_HELD_ESCAPE = 32

/** The newest lines of a stream, in bounded memory. Give `lines` to `layoutTail`. */
export class TailBuffer {
  private readonly decoder: InputDecoder
  private readonly rows: number
  private readonly screen: TerminalScreen
  /** An escape at the end of the last chunk, which the next may continue. */
  private held = ""

  constructor({ columns, rows, keepStart = false, encoding, onWarning = () => {} }: TailOptions) {
    this.screen = new TerminalScreen(checkWhole("columns", columns, 1, MAX_LOOP_CELLS), keepStart)
    this.rows = checkWhole("rows", rows, 1, KEPT_LINES)
    this.decoder = new InputDecoder(encoding, onWarning)
  }

  /** Oldest first, at most `rows` of them. The line after a line end counts once it has text. */
  get lines(): string[] {
    return this.screen.lines.slice(-this.rows)
  }

  push(chunk: Uint8Array | string): void {
    const text = this.skipScrolledOff(
      this.held + (typeof chunk === "string" ? chunk : this.decoder.push(chunk)),
    )
    this.held = ""
    let at = 0
    for (const { 0: control, 1: escape, index } of text.matchAll(CONTROL)) {
      this.screen.current.write(text.slice(at, index))
      at = index + control.length
      if (escape === undefined) this.obeyControl(control)
      else if (!this.obeyEscape(escape) && at === text.length) {
        // Only an escape's start and last two characters decide how it continues, so the middle is dropped.
        this.held =
          escape.length > MAX_HELD_ESCAPE ? escape.slice(0, MAX_HELD_ESCAPE - 2) + escape.slice(-2) : escape
      }
    }
    this.screen.current.write(text.slice(at))
  }

  /** If the stream stopped inside a character, that shows as `?`. */
  end(): void {
    this.push(this.decoder.end())
  }

  /** Skips lines that would scroll away within this chunk, which on fast input is most of them. */
  private skipScrolledOff(text: string): string {
    let lineEnd = text.length
    for (let count = 0; count <= KEPT_LINES; count++) {
      lineEnd = lineEnd > 0 ? text.lastIndexOf("\n", lineEnd - 1) : -1
      if (lineEnd < 0) return text
    }
    this.screen.erase(2)
    return text.slice(lineEnd + 1)
  }

  private obeyControl(control: string): void {
    const { current } = this.screen
    if (control === "\r") current.moveTo(0)
    else if (control === "\b") current.moveTo(current.cursor - 1)
    else if (control !== "\x07") this.screen.newLine()
  }

  /** Acts on what progress lines and `clear` send, and tells whether it was one of those. */
  private obeyEscape(escape: string): boolean {
    const { screen } = this
    const { current } = screen
    const [, first, second, command] = CURSOR_COMMAND.exec(escape === RESET ? CLEAR : escape) ?? []
    const count = Number(first) || 1
    if (command === "A" || command === "F") screen.moveDown(-count)
    if (command === "B" || command === "E") screen.moveDown(count)
    if (command === "E" || command === "F") current.moveTo(0)
    if (command === "C") current.moveTo(current.cursor + count)
    if (command === "D") current.moveTo(current.cursor - count)
    if (command === "G") current.moveTo(count - 1)
    if (command === "H" || command === "d") screen.moveToLine(count - 1)
    if (command === "H") current.moveTo(Number(second) - 1 || 0)
    if (command === "J") screen.erase(Number(first))
    if (command === "K") current.erase(Number(first))
    return command !== undefined
  }
}
