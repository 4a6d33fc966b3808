import { isUtf8 } from "node:buffer"
import { TextDecoder } from "node:util"
import { LcdError } from "../../host/errors.js"
import { CAPTURE_LIMITS, checkCaptureSize } from "./limits.js"

const SPACE = 0x20
const LINE_FEED = 0x0a
const SNIFFED_BYTES = 4
/** What editors and web pages put in place of a space, or beside one. */
const WIDE_SPACE = /[\s\u0085\u200b-\u200f\u2060]/

/** Files that get mistaken for a VCD, by their first bytes. */
const OTHER_FORMATS: [start: string, advice: string][] = [
  [
    "PK\x03\x04",
    "this is a zip file, such as a sigrok session. Convert it: sigrok-cli -i FILE.sr -O vcd -o FILE.vcd",
  ],
  ["\x1f\x8b", "this file is compressed. Unpack it first: zcat FILE | lcd decode -"],
  ["\0\0\0\0", "this is a binary file. If it is GTKWave's FST, convert it: fst2vcd FILE.fst -o FILE.vcd"],
]

/** Splits a stream of bytes at white space, which is all the structure that VCD has. */
export class WordSplitter {
  /** The characters in the chunks that have been split. */
  characters = 0
  private bytes = 0
  private line = 1
  private skippedLine = 0
  private opening: Uint8Array = new Uint8Array()
  private isSniffed = false
  /** Only for UTF-16. Other files are split as bytes, and decoded a word at a time. */
  private decoder: TextDecoder | undefined
  private unfinished = ""
  /** Of the word that is being read. */
  private isAscii = true

  constructor(
    readonly source: string,
    private readonly onWord: (word: string) => void,
  ) {}

  write(chunk: Uint8Array): void {
    this.bytes += chunk.length
    checkCaptureSize(this.bytes, this.source)
    if (!this.isSniffed) {
      this.opening = chunk = Buffer.concat([this.opening, chunk])
      if (chunk.length < SNIFFED_BYTES) return
      this.isSniffed = true
      this.decoder = this.decoderFor(Buffer.from(chunk.subarray(0, SNIFFED_BYTES)).toString("latin1"))
    }
    this.split(this.decoder?.decode(chunk, { stream: true }) ?? Buffer.from(chunk).toString("latin1"))
  }

  /** Passes on a last word that no white space has ended. */
  end(): void {
    this.split("\n")
  }

  skipRestOfLine(): void {
    this.skippedLine = this.line
  }

  refuse(problem: string): never {
    throw new LcdError("bad-input", `${this.source}: line ${this.line}: ${problem}`)
  }

  private decoderFor(start: string): TextDecoder | undefined {
    const other = OTHER_FORMATS.find(([magic]) => start.startsWith(magic))
    if (other) throw new LcdError("bad-input", `${this.source}: ${other[1]}`)
    // Windows PowerShell turns redirected output into UTF-16.
    if (start.startsWith("\xff\xfe")) return new TextDecoder("utf-16le")
    if (start.startsWith("\xfe\xff")) return new TextDecoder("utf-16be")
    return undefined
  }

  /** What is not UTF-8 is taken for Latin-1, in which older tools write `µs` and the no-break space. */
  private decode(word: string): string {
    const bytes = Buffer.from(word, "latin1")
    return !this.decoder && isUtf8(bytes) ? bytes.toString() : word
  }

  private pass(word: string): void {
    if (word !== "" && this.line !== this.skippedLine) this.onWord(word)
  }

  private split(text: string): void {
    let start = 0
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code >= 0x80) this.isAscii = false
      if (code === 0 || code > SPACE) continue
      const word = this.checked(this.unfinished + text.slice(start, at))
      if (this.isAscii) this.pass(word)
      else for (const part of this.decode(word).split(WIDE_SPACE)) this.pass(part)
      this.unfinished = ""
      this.isAscii = true
      start = at + 1
      if (code === LINE_FEED) this.line++
    }
    this.unfinished = this.checked(this.unfinished + text.slice(start))
    this.characters += text.length
  }

  private checked(word: string): string {
    if (word.length <= CAPTURE_LIMITS.wordCharacters) return word
    return this.refuse(
      `a word is longer than the limit of ${CAPTURE_LIMITS.wordCharacters / 1024} KiB. Is this a VCD file?`,
    )
  }
}

/** Text from a file, made short and safe to print on a terminal. */
export function quoted(text: string): string {
  return `"${text.slice(0, 40).replace(/\p{C}/gu, "?")}${text.length > 40 ? "…" : ""}"`
}
