import { MAX_LOOP_CELLS } from "../../shared/protocol.js"
import { checkWhole } from "./arguments.js"
import { InputDecoder, type InputOptions } from "./input.js"
import { ESCAPE, LINE_END } from "./lines.js"
import { TerminalLine } from "./terminal-line.js"

export interface TailOptions extends InputOptions {
  columns: number
  rows: number
  /** Of a very long line keep the start, and not the end. */
  keepStart?: boolean
  /** Called once if the stream has bytes that are not in its encoding. They show as `?`. */
  onWarning?: (message: string) => void
}

const CONTROL = new RegExp(String.raw`(${ESCAPE.source})|${LINE_END.source}|[\x07\x08]`, "g")

/** Longer than any escape that is acted on. */
const MAX_HELD_ESCAPE = 32

/** The newest lines of a stream, in bounded memory. Give `lines` to `layoutTail`. */
export class TailBuffer {
  private readonly decoder: InputDecoder
  private readonly rows: number
  private readonly current: TerminalLine
  private finished: string[] = []
  /** An escape at the end of the last chunk, which the next may continue. */
  private held = ""

  constructor({ columns, rows, keepStart = false, encoding, onWarning = () => {} }: TailOptions) {
    this.current = new TerminalLine(checkWhole("columns", columns, 1, MAX_LOOP_CELLS), keepStart)
    this.rows = checkWhole("rows", rows, 1, MAX_LOOP_CELLS)
    this.decoder = new InputDecoder(encoding, onWarning)
  }

  /** Oldest first, at most `rows` of them. The line after a line end counts once it has text. */
  get lines(): string[] {
    const { text } = this.current
    return (text === "" ? this.finished : [...this.finished, text]).slice(-this.rows)
  }

  push(chunk: Uint8Array | string): void {
    const text = this.skipScrolledOff(
      this.held + (typeof chunk === "string" ? chunk : this.decoder.push(chunk)),
    )
    this.held = ""
    let at = 0
    for (const { 0: control, 1: escape, index } of text.matchAll(CONTROL)) {
      this.current.write(text.slice(at, index))
      at = index + control.length
      if (escape === undefined) this.obeyControl(control)
      else if (!this.obeyEscape(escape) && at === text.length) {
        // Only an escape's start and last two characters decide how it continues, so the middle is dropped.
        this.held =
          escape.length > MAX_HELD_ESCAPE ? escape.slice(0, MAX_HELD_ESCAPE - 2) + escape.slice(-2) : escape
      }
    }
    this.current.write(text.slice(at))
  }

  /** If the stream stopped inside a character, that shows as `?`. */
  end(): void {
    this.push(this.decoder.end())
  }

  /** Skips lines that would scroll away within this chunk, which on fast input is most of them. */
  private skipScrolledOff(text: string): string {
    let lineEnd = text.length
    for (let count = 0; count <= this.rows; count++) {
      lineEnd = lineEnd > 0 ? text.lastIndexOf("\n", lineEnd - 1) : -1
      if (lineEnd < 0) return text
    }
    this.current.reset()
    return text.slice(lineEnd + 1)
  }

  private obeyControl(control: string): void {
    if (control === "\r") this.current.moveTo(0)
    else if (control === "\b") this.current.moveTo(this.current.cursor - 1)
    else if (control !== "\x07") {
      this.finished = [...this.finished, this.current.text].slice(-this.rows)
      this.current.reset()
    }
  }

  /** Acts on what progress lines and `clear` send, and tells whether it was one of those. */
  private obeyEscape(escape: string): boolean {
    const [, digits, command] = /^.\[(\d{0,4})([GJK])$/.exec(escape) ?? []
    const parameter = Number(digits)
    if (command === "G") this.current.moveTo(parameter - 1)
    else if (command === "J" && parameter >= 2) {
      this.finished = []
      this.current.reset()
    } else if (command) this.current.erase(parameter)
    return command !== undefined
  }
}
