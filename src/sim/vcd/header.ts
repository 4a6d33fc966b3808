import { quoted, type WordSplitter } from "./words.js"

export interface Signal {
  /** The identifier that value changes use for this signal. Aliases share one. */
  id: string
  name: string
  scope: Scope | undefined
  width: number
  /** The numbers of its leftmost and rightmost bit, where the file gives them. */
  range?: [left: number, right: number]
}

export interface Scope {
  name: string
  parent: Scope | undefined
  depth: number
}

export interface VcdHeader {
  signals: Signal[]
  femtosecondsPerTick: number
  /** Where a logic analyser has stated it. */
  sampleRateHz?: number
}

const TIME_UNITS = ["fs", "ps", "ns", "us", "ms", "s"]
/** More than any declaration has, so only the tail of a long comment is lost. */
const KEPT_WORDS = 32
const FREE_TEXT = /^\$(comment|date|version)/

/** Reads the declarations, a word at a time. */
export class HeaderParser {
  private readonly signals: Signal[] = []
  private scope: Scope | undefined
  private femtosecondsPerTick: number | undefined
  private sampleRateHz: number | undefined
  private section: string[] = []

  constructor(private readonly words: WordSplitter) {}

  get inSection(): boolean {
    return this.section.length > 0
  }

  /** Returns the header once its last word has been read. */
  take(word: string): VcdHeader | undefined {
    if (!this.inSection && !word.startsWith("$")) {
      this.words.refuse(`${quoted(word)} is no VCD keyword. Export the capture as "Value Change Dump".`)
    }
    // Free text may run into its `$end`, or be set off from it by a character that is no white space here.
    const endsText = FREE_TEXT.test(this.section[0] ?? word) && word.endsWith("$end")
    if (word !== "$end" && !endsText) {
      if (this.section.length < KEPT_WORDS) this.section.push(word)
      return undefined
    }
    const [keyword, ...rest] = this.section
    this.section = []
    if (keyword === "$enddefinitions") return this.finish()
    this.declare(keyword, rest)
    return undefined
  }

  private declare(keyword: string, rest: string[]): void {
    const { scope } = this
    if (keyword === "$var") this.signals.push(this.readSignal(rest))
    else if (keyword === "$upscope") this.scope = scope?.parent
    else if (keyword === "$timescale") this.femtosecondsPerTick = this.readTimescale(rest.join(""))
    else if (keyword === "$scope") {
      this.scope = { name: rest.slice(1).join(" "), parent: scope, depth: (scope?.depth ?? 0) + 1 }
    } else if (keyword === "$comment") {
      const sigrokNote = /^Acquisition with \S+ channels at (.+)/.exec(rest.join(" "))
      if (sigrokNote) this.sampleRateHz = parseRate(sigrokNote[1])
    }
  }

  /** sigrok leaves the spaces in a channel's name. */
  private readSignal([, size, id, ...reference]: string[]): Signal {
    if (reference.length === 0 || !/^\d+$/.test(size)) {
      this.words.refuse("a $var needs a type, a width, an identifier and a name.")
    }
    const text = reference.join(" ")
    const bits = / ?\[(\d{1,6})(?::(\d{1,6}))?\]$/.exec(text)
    const range: Signal["range"] = bits ? [Number(bits[1]), Number(bits[2] ?? bits[1])] : undefined
    return { id, name: text.slice(0, bits?.index), scope: this.scope, width: Number(size), range }
  }

  private readTimescale(text: string): number {
    const [, count, unit] =
      /^(\d{1,12}(?:\.\d{1,12})?)([fpnum]?s)$/.exec(text.toLowerCase().replace(/[µμ]/, "u")) ?? []
    const femtoseconds = Number(count) * 1000 ** TIME_UNITS.indexOf(unit)
    return femtoseconds > 0
      ? femtoseconds
      : this.words.refuse(
          `the timescale ${quoted(text)} is not a number and one of ${TIME_UNITS.join(", ")}.`,
        )
  }

  private finish(): VcdHeader {
    const { signals, femtosecondsPerTick, sampleRateHz } = this
    if (femtosecondsPerTick === undefined) {
      this.words.refuse('the times have no unit. Add a line such as "$timescale 1 ns $end" at the top.')
    }
    return { signals, femtosecondsPerTick, sampleRateHz }
  }
}

/** In Hz, from text such as `24 MHz` or, as sigrok-cli takes it, `500k`. */
export function parseRate(text: string): number | undefined {
  const match = /^(\d{1,12}(?:\.\d{1,12})?) ?([kmg]?)(?:hz)?$/.exec(
    text.trim().toLowerCase().replace(",", "."),
  )
  const rateHz = match ? Number(match[1]) * 1000 ** ["", "k", "m", "g"].indexOf(match[2]) : 0
  return rateHz > 0 ? rateHz : undefined
}
