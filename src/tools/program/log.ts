import { type Lines, placeOf, recallLines } from "./lines.js"

/** Lines that the runtime marks as it does a program's warnings, and that tell a user nothing. */
const RUNTIME_NOTES = /^\* (start: |stop program|RESTART requested|.* v\d+\.\d+\.\d+; file v)/
const UNHANDLED = "! Unhandled exception"

const PANICS: Record<string, string> = {
  InfiniteLoop: "the program ran too long without a sleep. Put `await ds.sleep(1)` in the loop",
  OutOfMemory: "the heap is full",
  StackOverflow: "calls are nested too deeply",
}

/** Turns the runtime's log into what a program's author wants to see: its console's output, and its exceptions. */
export class ProgramLog {
  /** The lines that were shown for the latest exception that ended the program. */
  crash: string[] = []
  /** The program has not started again since. */
  isDown = false
  /** The SHA-256 of the program that the log is about, in hexadecimal. */
  hash: string | undefined
  private lines: Lines | undefined
  private previous = ""
  /** The exception that is being listed is fatal, and not one that the program prints by itself. */
  private isFatal = false
  /** An exception's name, until the next line tells whether it has a message. */
  private name: string | undefined

  /** The further lines of an exception's message have no mark. */
  private isInMessage = false

  constructor(private readonly show: (line: string) => void = () => {}) {}

  /** For a log that is joined after the program's start. */
  setProgram(hash: string): void {
    this.hash = hash
    this.lines = recallLines(hash)
  }

  readonly read = (rawLine: string): void => {
    // eslint-disable-next-line no-control-regex -- An ESP32 colours its log.
    const line = rawLine.replace(/\x1b\[[\d;]*m|\r/g, "")
    const { previous, name } = this
    const hash = /^DevS-SHA256: ([\da-f]+)/.exec(line)?.[1]
    const exception = previous.startsWith("DevS-SHA256") ? /^\* Exception: (.*)/.exec(line)?.[1] : undefined
    const message = /^\* {2}message: (.*)/.exec(line)?.[1]
    const panic = /^! Exception: (.*)/.exec(line)?.[1]
    const frame = /^[*!] {2}at (\S*)_F(\d+) \(pc:(\d+)\)/.exec(line)
    this.previous = line
    this.name = exception
    if (name !== undefined || message !== undefined)
      this.begin((this.isFatal ? "Uncaught " : "") + [name, message].filter(Boolean).join(": "))

    if (hash) {
      this.setProgram(hash)
      this.isFatal = previous === UNHANDLED
      this.isDown &&= this.isFatal
    } else if (panic) {
      this.isFatal = true
      this.begin(panic in PANICS ? `${panic}: ${PANICS[panic]}.` : panic)
    } else if (frame) this.addFrame(frame[1], Number(frame[2]), Number(frame[3]))
    else if (this.isInMessage && !/^[*!] /.test(line)) return this.add(line)
    else if ((exception ?? message) === undefined && isFromProgram(line)) this.show(line.slice(2))
    this.isInMessage = message !== undefined
  }

  private begin(line: string): void {
    if (this.isFatal) {
      this.crash = []
      this.isDown = true
    }
    this.add(line)
  }

  /** Frames in the driver and in DeviceScript's libraries are left out. */
  private addFrame(name: string, functionNumber: number, pc: number): void {
    const place = this.lines
      ? placeOf(this.lines, functionNumber, pc)
      : `function ${functionNumber}, offset ${pc}`
    if (place)
      this.add(name === "main" || name === "inline" ? `    at ${place}` : `    at ${name} (${place})`)
  }

  private add(line: string): void {
    if (this.isFatal) this.crash.push(line)
    this.show(line)
  }
}

/** The marks are those of console.log, warn, error, debug and data. */
function isFromProgram(line: string): boolean {
  return /^[>*!?#] /.test(line) && line !== UNHANDLED && !RUNTIME_NOTES.test(line)
}
