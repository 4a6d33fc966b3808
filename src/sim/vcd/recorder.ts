import { allLines, Line, lineNames, type LogicLevel } from "../model/lines.js"
import type { SimulatedModule } from "../model/module.js"

const DATA_LINES = allLines.slice(0, 8)
const BATCH_LENGTH = 16 * 1024

/** Writes a module's pins as a value change dump. Attach it before the first edge: time 0 is power-on. */
export class VcdRecorder {
  private readonly otherListener: SimulatedModule["onEdge"]
  private pending: string
  private lastNs = 0

  constructor(
    private readonly module: SimulatedModule,
    private readonly write: (text: string) => void,
  ) {
    const ifWired = (line: Line): Line[] => (module.wired.includes(line) ? [line] : [])
    const lines = [Line.rs, ...ifWired(Line.rw), Line.e, ...ifWired(Line.e2), ...DATA_LINES]
    this.pending = [
      "$version nibble-lcd $end",
      "$timescale 1 ns $end",
      "$scope module lcd $end",
      ...lines.map((line) => `$var wire 1 ${idOf(line)} ${lineNames[line]} $end`),
      "$upscope $end",
      "$enddefinitions $end",
      "#0",
      "$dumpvars",
      ...lines.map((line) => `${module.pinLevel(line)}${idOf(line)}`),
      "$end\n",
    ].join("\n")

    this.otherListener = module.onEdge
    module.onEdge = (timeNs, line, level) => {
      if (lines.includes(line)) this.record(timeNs, line, level)
      this.otherListener?.(timeNs, line, level)
    }
  }

  /** Writes what is still held back, and stops recording. */
  finish(timeNs: number): void {
    this.module.onEdge = this.otherListener
    // sigrok drops the changes at the last time in the file.
    this.advance(Math.max(timeNs, this.lastNs + 1))
    this.flush()
  }

  private record(timeNs: number, line: Line, level: LogicLevel): void {
    this.advance(timeNs)
    this.pending += `${level}${idOf(line)}\n`
    if (this.pending.length >= BATCH_LENGTH) this.flush()
  }

  private advance(timeNs: number): void {
    const wholeNs = Math.round(timeNs)
    if (wholeNs <= this.lastNs) return
    this.lastNs = wholeNs
    this.pending += `#${wholeNs}\n`
  }

  private flush(): void {
    this.write(this.pending)
    this.pending = ""
  }
}

function idOf(line: Line): string {
  return "abcdefghijkl"[line]
}
