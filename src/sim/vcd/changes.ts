import { DATA, ENABLES, levelOf, Line, RS, RW } from "../model/lines.js"
import type { VcdHeader } from "./header.js"
import { CAPTURE_LIMITS } from "./limits.js"
import type { Probes } from "./probes.js"
import { quoted, type WordSplitter } from "./words.js"

/** Takes the levels of all lines, a bit for each `Line`, whenever one has changed. */
export type SampleListener = (timeNs: number, levels: number) => void

const MAX_TIME_NS = CAPTURE_LIMITS.days * 86_400e9
/** Verilog's four values and VHDL's nine. */
const SCALAR_VALUES = "01xXzZuUwWlLhH-"
const VECTOR = new RegExp(`^[${SCALAR_VALUES}]+$`)
/** These only bracket ordinary changes. */
const BRACKETS = new Set(["$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end"])

/** Reads what follows the header, a word at a time. */
export class ChangeParser {
  private inSection = false
  private readonly taps = new Map<string, { line: Line; offset: number }[]>()
  private timeNs = 0
  private levels: number
  private reported: number | undefined
  private changed = false
  /** A vector, real or string with its letter, whose identifier comes next. */
  private value: string | undefined

  constructor(
    private readonly words: WordSplitter,
    private readonly header: VcdHeader,
    probes: Probes,
    private readonly onSample: SampleListener,
  ) {
    for (const { id } of header.signals) this.taps.set(id, [])
    for (const [line, { signal, offset }] of probes) this.taps.get(signal.id)?.push({ line, offset })
    this.levels = DATA | RS | (probes.has(Line.rw) ? RW : 0)
  }

  /** Whether the word has a meaning here, whatever else it looks like. */
  claims(word: string): boolean {
    if (this.inSection || this.value !== undefined) return true
    return SCALAR_VALUES.includes(word[0]) && this.taps.has(word.slice(1))
  }

  take(word: string): void {
    const first = word[0]
    if (this.inSection) this.inSection = word !== "$end"
    else if (this.value !== undefined) this.takeIdentifier(this.value, word)
    else if (first === "#") this.advance(word)
    else if (first === "$") this.inSection = !BRACKETS.has(word)
    else if (SCALAR_VALUES.includes(first) && word.length > 1) this.change(word.slice(1), first)
    else if (SCALAR_VALUES.includes(first)) this.value = `b${first}`
    else if ("bBrRsS".includes(first)) this.value = word
    else this.words.refuse(`${quoted(word)} is neither a time nor a value. The file is damaged.`)
  }

  flush(): void {
    if (this.changed && this.levels !== this.reported) {
      this.reported = this.levels
      this.onSample(this.timeNs, this.levels)
    }
  }

  private advance(word: string): void {
    if (!/^#\d+(\.\d+)?$/.test(word)) this.words.refuse(`${quoted(word)} is not a time. The file is damaged.`)
    const ticks = Number(word.slice(1))
    const { femtosecondsPerTick } = this.header
    // Whole nanoseconds must stay whole, however long the capture.
    const timeNs =
      femtosecondsPerTick >= 1e6 ? ticks * (femtosecondsPerTick / 1e6) : ticks / (1e6 / femtosecondsPerTick)
    if (timeNs < this.timeNs)
      this.words.refuse(`time runs backwards at ${quoted(word)}. The file is damaged.`)
    if (timeNs > MAX_TIME_NS) {
      this.words.refuse(
        `${quoted(word)} is past the limit of ${CAPTURE_LIMITS.days} days. Check the $timescale.`,
      )
    }
    if (timeNs > this.timeNs) this.flush()
    this.timeNs = timeNs
  }

  private takeIdentifier(value: string, id: string): void {
    this.value = undefined
    const bits = value.slice(1)
    if (/^b/i.test(value) && VECTOR.test(bits)) this.change(id, bits)
    else if (this.tapsOf(id).length > 0) this.words.refuse(`${quoted(value)} is not a logic level.`)
  }

  private change(id: string, bits: string): void {
    for (const { line, offset } of this.tapsOf(id)) {
      // A short value is padded on the left: with 0 after a 1, and otherwise with its first digit.
      const digit = bits[bits.length - 1 - offset] ?? (bits[0] === "1" ? "0" : bits[0])
      const levels = (this.levels & ~(1 << line)) | (isHigh(digit, line) ? 1 << line : 0)
      // A pulse shorter than a tick still counts.
      if (this.reported !== undefined && (levels ^ this.levels) & (this.levels ^ this.reported) & ENABLES)
        this.flush()
      this.levels = levels
      this.changed = true
    }
  }

  private tapsOf(id: string): { line: Line; offset: number }[] {
    return this.taps.get(id) ?? this.words.refuse(`no $var declares ${quoted(id)}. The file is damaged.`)
  }
}

/** A line that nothing drives is pulled up by the module, but for the enables. */
function isHigh(digit: string, line: Line): boolean {
  return "1hH".includes(digit) || (!levelOf(ENABLES, line) && !"0lL".includes(digit))
}
