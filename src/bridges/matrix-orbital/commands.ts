/** A Matrix Orbital display has eight custom characters of eight rows each. */
export const GLYPH_SLOTS = 8
export const GLYPH_ROWS = 8

/** The byte after PREFIX. These are all that LCDproc and lcd4linux send. */
export enum Command {
  ReadSerialNumber = 0x35,
  ReadVersion = 0x36,
  ReadModel = 0x37,
  BacklightOn = 0x42,
  WrapOn = 0x43,
  WrapOff = 0x44,
  BacklightOff = 0x46,
  GoTo = 0x47,
  Home = 0x48,
  UnderlineOn = 0x4a,
  UnderlineOff = 0x4b,
  Back = 0x4c,
  Forward = 0x4d,
  DefineGlyph = 0x4e,
  Contrast = 0x50,
  ScrollOn = 0x51,
  ScrollOff = 0x52,
  BlinkOn = 0x53,
  BlinkOff = 0x54,
  OutputOff = 0x56,
  OutputOn = 0x57,
  Clear = 0x58,
  VfdBrightness = 0x59,
  Brightness = 0x99,
  OutputPwm = 0xc0,
  ReadFan = 0xc1,
}

export interface CommandListener {
  text(code: number): void
  /** Also for a command that is not known, which is taken to have no arguments. */
  command(command: Command, args: readonly number[]): void
}

const PREFIX = 0xfe
const FORM_FEED = 0x0c
const OUTPUT_PINS = 8

const ARGUMENTS: Partial<Record<Command, number>> = {
  [Command.BacklightOn]: 1,
  [Command.GoTo]: 2,
  [Command.DefineGlyph]: 1 + GLYPH_ROWS,
  [Command.Contrast]: 1,
  [Command.VfdBrightness]: 1,
  [Command.Brightness]: 1,
  [Command.OutputPwm]: 2,
  [Command.ReadFan]: 1,
}

/** Splits a stream into text and commands, wherever its reads end. It holds one command at most. */
export class CommandReader {
  /** What has followed PREFIX, while a command is incomplete. */
  private partial: number[] | undefined
  private pinMayFollow = false

  constructor(private readonly listener: CommandListener) {}

  push(bytes: Uint8Array): void {
    for (const byte of bytes) {
      // OutputOn and OutputOff carry a pin number only on some models. It cannot be mistaken for a glyph's code,
      // because clients position the cursor before any text.
      const isPin = this.pinMayFollow && byte >= 1 && byte <= OUTPUT_PINS
      this.pinMayFollow = false
      if (isPin) continue
      if (this.partial) this.extend(this.partial, byte)
      else if (byte === PREFIX) this.partial = []
      else if (byte === FORM_FEED) this.listener.command(Command.Clear, [])
      else this.listener.text(byte)
    }
  }

  private extend(partial: number[], byte: number): void {
    // Two PREFIX bytes in a row: the first was text or a truncated command, so start again from the second.
    if (partial.length === 0 && byte === PREFIX) return
    partial.push(byte)
    const [command, ...args] = partial as [Command, ...number[]]
    if (args.length < (ARGUMENTS[command] ?? 0)) return
    this.partial = undefined
    this.pinMayFollow = command === Command.OutputOff || command === Command.OutputOn
    this.listener.command(command, args)
  }
}
