import { Flag, Instruction, instructionOf } from "./instructions.js"

export const BLANK = 0x20
export const SECOND_LINE = 0x40
const CELLS = 80

export type Memory = "ddram" | "cgram"

/** The registers and memories of an HD44780, and what each instruction does to them. It ignores timing. */
export class Controller {
  /** Indexed by address, so with gaps that no cell shows. */
  readonly ddram = new Uint8Array(128).fill(BLANK)
  readonly cgram = new Uint8Array(64)
  addressCounter = 0
  addressTarget: Memory = "ddram"
  increment = true
  autoShift = false
  display = false
  cursor = false
  blink = false
  busWidth: 4 | 8 = 8
  lines: 1 | 2 = 1
  tallFont = false
  /** What a read returns. Only an address set, a cursor move or a read fetches it; a write leaves it stale. */
  dataRegister = 0
  private shift = 0

  get lineLength(): number {
    return CELLS / this.lines
  }

  get shiftLeft(): number {
    return this.shift % this.lineLength
  }

  /** What the internal reset circuit does. It leaves CGRAM alone. */
  reset(): void {
    this.execute(Instruction.clear)
    this.execute(Instruction.functionSet | Flag.DL)
    this.execute(Instruction.displayControl)
    this.execute(Instruction.entryMode | Flag.ID)
  }

  execute(byte: number): void {
    switch (instructionOf(byte)) {
      case Instruction.clear:
        this.ddram.fill(BLANK)
        this.increment = true
        return this.home()
      case Instruction.home:
        return this.home()
      case Instruction.entryMode:
        this.increment = (byte & Flag.ID) !== 0
        this.autoShift = (byte & Flag.S) !== 0
        return
      case Instruction.displayControl:
        this.display = (byte & Flag.D) !== 0
        this.cursor = (byte & Flag.C) !== 0
        this.blink = (byte & Flag.B) !== 0
        return
      case Instruction.shift:
        if (byte & Flag.SC) return this.shiftDisplay((byte & Flag.RL) === 0)
        return this.seek(this.addressTarget, this.nextAddress((byte & Flag.RL) !== 0))
      case Instruction.functionSet:
        this.busWidth = byte & Flag.DL ? 8 : 4
        this.lines = byte & Flag.N ? 2 : 1
        this.tallFont = this.lines === 1 && (byte & Flag.F) !== 0
        return
      case Instruction.cgramAddress:
        return this.seek("cgram", byte & 0x3f)
      case Instruction.ddramAddress:
        return this.seek("ddram", byte & 0x7f)
    }
  }

  write(byte: number): void {
    this[this.addressTarget][this.addressCounter] = byte
    this.dataRegister = byte
    this.addressCounter = this.nextAddress(this.increment)
    if (this.autoShift && this.addressTarget === "ddram") this.shiftDisplay(this.increment)
  }

  /** Moves on once `dataRegister` has been read. */
  finishRead(): void {
    this.seek(this.addressTarget, this.nextAddress(this.increment))
  }

  private home(): void {
    this.addressTarget = "ddram"
    this.addressCounter = 0
    this.shift = 0
  }

  private seek(target: Memory, address: number): void {
    this.addressTarget = target
    this.addressCounter = address
    this.dataRegister = this[target][address]
  }

  private shiftDisplay(left: boolean): void {
    this.shift = (this.shift + (left ? 1 : CELLS - 1)) % CELLS
  }

  private nextAddress(forward: boolean): number {
    const address = this.addressCounter
    const step = forward ? 1 : -1
    if (this.addressTarget === "cgram") return (address + step) & 0x3f

    const firstLineEnd = this.lineLength - 1
    const lastLineStart = this.lines === 2 ? SECOND_LINE : 0
    const lastLineEnd = lastLineStart + firstLineEnd
    if (forward && address === lastLineEnd) return 0
    if (forward && address === firstLineEnd) return lastLineStart
    if (!forward && address === 0) return lastLineEnd
    if (!forward && address === lastLineStart) return firstLineEnd
    return (address + step) & 0x7f
  }
}
