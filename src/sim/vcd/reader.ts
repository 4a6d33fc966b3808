import { LcdError } from "../../host/errors.js"
import type { Line } from "../model/lines.js"
import { ChangeParser, type SampleListener } from "./changes.js"
import { HeaderParser, type VcdHeader } from "./header.js"
import { CAPTURE_LIMITS } from "./limits.js"
import type { SignalMap } from "./names.js"
import { findProbes } from "./probes.js"
import { WordSplitter } from "./words.js"

export interface CaptureInfo {
  /** The module's lines that the capture holds. */
  lines: Line[]
  /** The sample period where the file states one, and otherwise its tick. */
  resolutionNs: number
}

/** sigrok-cli prints notes and analogue readings such as `A0: 3.3 V` in the middle of its VCD. */
const SIGROK_ASIDE = /^(META|FRAME-BEGIN|FRAME-END|[A-Z][\w+-]+:)$/

/** Turns a stream of VCD into the levels of a module's lines. Its memory does not grow after the header. */
export class VcdReader {
  private readonly words: WordSplitter
  private readonly header: HeaderParser
  private changes: ChangeParser | undefined

  constructor(
    source: string,
    private readonly map: SignalMap,
    private readonly needsE2: boolean,
    private readonly begin: (info: CaptureInfo) => SampleListener,
  ) {
    this.words = new WordSplitter(source, (word) => this.take(word))
    this.header = new HeaderParser(this.words)
  }

  write(chunk: Uint8Array): void {
    this.words.write(chunk)
    if (this.changes || this.words.characters <= CAPTURE_LIMITS.headerCharacters) return
    const limit = `${CAPTURE_LIMITS.headerCharacters / 2 ** 20} MiB`
    this.words.refuse(`the header is longer than the limit of ${limit}. Export only the display's lines.`)
  }

  end(): void {
    const inChanges = this.changes !== undefined
    try {
      this.words.end()
    } catch (error) {
      // A capture that was interrupted may stop in the middle of a word.
      if (!inChanges || !(error instanceof LcdError)) throw error
    }
    if (this.changes) return this.changes.flush()
    const problem = "the file ends before $enddefinitions, so it is empty, cut short or no VCD."
    throw new LcdError("bad-input", `${this.words.source}: ${problem}`)
  }

  private take(word: string): void {
    const { changes } = this
    const isAside = SIGROK_ASIDE.test(word) && !(changes ? changes.claims(word) : this.header.inSection)
    if (isAside) return this.words.skipRestOfLine()
    if (changes) return changes.take(word)
    const header = this.header.take(word)
    if (header) this.changes = this.parserFor(header)
  }

  private parserFor(header: VcdHeader): ChangeParser {
    const probes = findProbes(header.signals, this.map, this.words.source, this.needsE2)
    const resolutionNs = Math.max(header.femtosecondsPerTick / 1e6, 1e9 / (header.sampleRateHz ?? Infinity))
    const onSample = this.begin({ lines: [...probes.keys()], resolutionNs })
    return new ChangeParser(this.words, header, probes, onSample)
  }
}
