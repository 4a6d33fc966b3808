import * as ds from "@devicescript/core"
import {
  BLANK,
  CGRAM_BYTES,
  DDRAM_BYTES,
  ddramAddress,
  ddramIndex,
  LINE_BYTES,
} from "../../shared/geometry.js"
import { ControlFlag, EntryFlag, FunctionFlag, Instruction, ShiftFlag } from "../../shared/instructions.js"
import { type Bus, CLEAR_US } from "../bus/bus.js"
import { quicken } from "../runtime/quicken.js"

const PLAIN_ENTRY = Instruction.EntryMode | EntryFlag.Increment
const PLAIN_CONTROL = Instruction.DisplayControl | ControlFlag.Display

/** The chip's instructions, and a copy of all that it should hold. With R/W on ground the copy is the only truth. */
export class Controller {
  readonly ddram = Buffer.alloc(DDRAM_BYTES)
  readonly cgram = Buffer.alloc(CGRAM_BYTES)
  readonly plainFunctionSet: number
  functionSet: number
  entryMode: number = PLAIN_ENTRY
  control: number = PLAIN_CONTROL
  shiftLeft = 0
  /** A bit for each slot whose glyph is the user's own, and so is not free for drawn letters. */
  userSlots = 0
  /** The address counter, as an index into one of the two memories. */
  pointer = 0
  inCgram = false
  /** Steps to the left that the chip still lacks since repair sent Home. */
  owedShift = 0
  /** About when the bus last carried text or an instruction. */
  usedMs = 0
  /** The chip's address counter and entry mode are not the user's, until `settle` puts those back. */
  private borrowed = false

  constructor(
    readonly bus: Bus,
    twoLines: boolean,
  ) {
    this.plainFunctionSet = this.functionSet =
      Instruction.FunctionSet |
      (bus.eightBit ? FunctionFlag.EightBit : 0) |
      (twoLines ? FunctionFlag.TwoLines : 0)
    quicken(this, ["sendDdram", "borrow", "settle", "addressInstruction"])
  }

  async start(): Promise<void> {
    await this.bus.start()
    this.sendModes()
    await ds.sleep(0)
    this.instruct(Instruction.Clear)
    for (let from = 0; from < CGRAM_BYTES; from += CGRAM_BYTES / 2) {
      await ds.sleep(0)
      this.sendCgram(from, from + CGRAM_BYTES / 2)
    }
    this.settle()
  }

  /** From the copy to the chip, leaving the user's address counter and entry mode as they are. */
  sendDdram(from: number, to: number): void {
    if (!this.borrowed) this.borrow()
    const address =
      from < LINE_BYTES ? from : ddramAddress(from, !!(this.functionSet & FunctionFlag.TwoLines))
    this.bus.send(Instruction.DdramAddress | address, this.ddram, from, to)
  }

  sendCgram(from: number, to: number): void {
    this.borrow()
    this.bus.send(Instruction.CgramAddress | from, this.cgram, from, to)
  }

  sendModes(): void {
    const { bus } = this
    bus.resync(this.functionSet)
    bus.send(this.control)
    bus.send(this.borrowed ? PLAIN_ENTRY : this.entryMode)
  }

  /** The only way to a known shift. `sendOwedShift` brings the user's back. */
  sendHome(): void {
    this.borrow()
    this.bus.send(Instruction.Home)
    this.bus.wait(CLEAR_US)
    const length = this.lineLength()
    this.owedShift = this.shiftLeft > length >> 1 ? this.shiftLeft - length : this.shiftLeft
  }

  sendOwedShift(maxSteps: number): void {
    for (let steps = 0; steps < maxSteps && this.owedShift; steps++) {
      this.bus.send(Instruction.Shift | ShiftFlag.Display | (this.owedShift < 0 ? ShiftFlag.Right : 0))
      this.owedShift += this.owedShift < 0 ? 1 : -1
    }
  }

  moveCursor(index: number): void {
    this.borrow()
    this.pointer = index
    this.inCgram = false
  }

  /** Call this before moving the chip's address counter away from where the user left it. */
  borrow(): void {
    if (!this.borrowed && this.entryMode !== PLAIN_ENTRY) this.bus.send(PLAIN_ENTRY)
    this.borrowed = true
  }

  /** Gives the chip the user's entry mode and address counter again. */
  settle(): void {
    if (!this.borrowed) return
    this.borrowed = false
    this.usedMs = ds.millis()
    if (this.entryMode !== PLAIN_ENTRY) this.bus.send(this.entryMode)
    this.bus.send(this.addressInstruction())
  }

  /** Any write instruction. A DDRAM address must exist; the bus width in a function set is kept as wired. */
  instruct(instruction: number): void {
    this.usedMs = ds.millis()
    this.settle()
    if (instruction >= Instruction.FunctionSet && instruction < Instruction.CgramAddress) {
      return this.setFunction(instruction)
    }
    this.bus.send(instruction)
    if (instruction >= Instruction.CgramAddress) {
      this.inCgram = instruction < Instruction.DdramAddress
      this.pointer = this.inCgram ? instruction & 0x3f : ddramIndex(instruction & 0x7f, this.hasTwoLines())
    } else if (instruction >= Instruction.Shift) {
      const step = instruction & ShiftFlag.Right ? 1 : -1
      if (instruction & ShiftFlag.Display) this.shiftBy(-step)
      else this.advance(step)
    } else if (instruction >= Instruction.DisplayControl) this.control = instruction
    else if (instruction >= Instruction.EntryMode) this.entryMode = instruction
    else {
      this.bus.wait(CLEAR_US)
      this.pointer = this.shiftLeft = this.owedShift = 0
      this.inCgram = false
      if (instruction !== Instruction.Clear) return
      this.ddram.fillAt(0, DDRAM_BYTES, BLANK)
      this.entryMode |= EntryFlag.Increment
    }
  }

  /** Data at the user's address counter, in the user's entry mode. A glyph slot that it reaches becomes the user's. */
  writeData(bytes: Buffer, from: number, to: number): void {
    this.usedMs = ds.millis()
    this.settle()
    this.bus.send(this.addressInstruction(), bytes, from, to)
    const memory = this.inCgram ? this.cgram : this.ddram
    const step = this.entryMode & EntryFlag.Increment ? 1 : -1
    for (let at = from; at < to; at++) {
      memory[this.pointer] = bytes[at]
      if (this.inCgram) this.userSlots |= 1 << (this.pointer >> 3)
      else if (this.entryMode & EntryFlag.AutoShift) this.shiftBy(step)
      this.advance(step)
    }
  }

  hasTwoLines(): boolean {
    return !!(this.functionSet & FunctionFlag.TwoLines)
  }

  private setFunction(instruction: number): void {
    const before = this.functionSet
    this.functionSet = (instruction & ~FunctionFlag.EightBit) | (before & FunctionFlag.EightBit)
    this.bus.send(this.functionSet)
    if (!((before ^ this.functionSet) & FunctionFlag.TwoLines)) return
    // No datasheet says where the second half of the memory goes when the line count changes.
    this.sendDdram(LINE_BYTES, DDRAM_BYTES)
    this.shiftBy(0)
  }

  addressInstruction(): number {
    if (this.inCgram) return Instruction.CgramAddress | this.pointer
    return Instruction.DdramAddress | ddramAddress(this.pointer, !!(this.functionSet & FunctionFlag.TwoLines))
  }

  private lineLength(): number {
    return this.hasTwoLines() ? LINE_BYTES : DDRAM_BYTES
  }

  private shiftBy(stepsLeft: number): void {
    const length = this.lineLength()
    this.shiftLeft = (this.shiftLeft + stepsLeft + length) % length
  }

  private advance(step: number): void {
    const size = this.inCgram ? CGRAM_BYTES : DDRAM_BYTES
    this.pointer = (this.pointer + step + size) % size
  }
}
