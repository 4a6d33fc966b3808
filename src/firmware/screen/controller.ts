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
export const CURSOR_FLAGS = ControlFlag.Cursor | ControlFlag.Blink

/** The chip's instructions, and a copy of all that it should hold. With R/W on ground the copy is the only truth. */
export class Controller {
  readonly ddram = Buffer.alloc(DDRAM_BYTES)
  readonly cgram = Buffer.alloc(CGRAM_BYTES)
  /** While a change is staged: what the chip's DDRAM still holds. Cells then go to the copy alone. */
  shown: Buffer = undefined
  /** A bit for each slot whose new glyph must wait, since the chip shows its old one. */
  stagedSlots = 0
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
  /** About when the bus last carried text or an instruction. */
  usedMs = 0
  /** The chip's address counter, entry mode and cursor are not the user's, until `settle` puts those back. */
  private borrowed = false

  constructor(
    public bus: Bus,
    twoLines: boolean,
  ) {
    this.plainFunctionSet = this.functionSet =
      Instruction.FunctionSet |
      (bus.eightBit ? FunctionFlag.EightBit : 0) |
      (twoLines ? FunctionFlag.TwoLines : 0)
    this.ddram.fillAt(0, DDRAM_BYTES, BLANK)
    quicken(this, ["sendDdram", "borrow", "settle", "addressInstruction"])
  }

  /** On a bus that has started. */
  async start(): Promise<void> {
    this.sendModes()
    await ds.sleep(0)
    this.instruct(Instruction.Clear)
    await ds.sleep(0)
  }

  /** CGRAM powers up with random dots. */
  async startCgram(): Promise<void> {
    for (let from = 0; from < CGRAM_BYTES; from += CGRAM_BYTES / 2) {
      await ds.sleep(0)
      this.sendCgram(from, from + CGRAM_BYTES / 2)
    }
    this.settle()
  }

  /** From `cells`, which is the copy or stands for it, to the same place in the chip. */
  sendDdram(cells: Buffer, from: number, to: number): void {
    if (!this.borrowed) this.borrow()
    const address =
      from < LINE_BYTES ? from : ddramAddress(from, !!(this.functionSet & FunctionFlag.TwoLines))
    this.bus.send(Instruction.DdramAddress | address, cells, from, to)
  }

  sendCgram(from: number, to: number): void {
    this.borrow()
    this.bus.send(Instruction.CgramAddress | from, this.cgram, from, to)
  }

  sendModes(): void {
    this.bus.resync(this.functionSet)
    this.bus.send(this.borrowed ? this.control & ~CURSOR_FLAGS : this.control)
    this.bus.send(this.borrowed ? PLAIN_ENTRY : this.entryMode)
  }

  /** Home is the only way to a known shift. The user's follows at once, so that the text is away for the least time. */
  async sendShift(): Promise<void> {
    const { bus, shiftLeft } = this
    this.borrow()
    bus.send(Instruction.Home)
    bus.wait(CLEAR_US)
    await ds.sleep(0)
    if (!shiftLeft) return
    const stepsRight = this.lineLength() - shiftLeft
    const step = Instruction.Shift | ShiftFlag.Display | (stepsRight < shiftLeft ? ShiftFlag.Right : 0)
    for (let steps = Math.min(shiftLeft, stepsRight); steps; steps--) bus.send(step)
    await ds.sleep(0)
  }

  /** Trades buses with the copy that has been on the chip so far, and gives the chip this one's modes. */
  async takeBus(other: Controller): Promise<void> {
    const { bus } = other
    other.bus = this.bus
    this.bus = bus
    this.borrowed = true
    bus.send(this.control & ~CURSOR_FLAGS)
    bus.send(PLAIN_ENTRY)
    if (this.functionSet !== other.functionSet) bus.send(this.functionSet)
    if (this.shiftLeft !== other.shiftLeft) await this.sendShift()
  }

  moveCursor(index: number): void {
    this.borrow()
    this.pointer = index
    this.inCgram = false
  }

  /** Call this before moving the chip's address counter. A cursor is hidden, since it would move along. */
  borrow(): void {
    if (this.borrowed) return
    this.borrowed = true
    if (this.control & CURSOR_FLAGS) this.bus.send(this.control & ~CURSOR_FLAGS)
    if (this.entryMode !== PLAIN_ENTRY) this.bus.send(PLAIN_ENTRY)
  }

  /** Gives the chip the user's entry mode, address counter and cursor again. */
  settle(): void {
    if (!this.borrowed) return
    this.borrowed = false
    this.usedMs = ds.millis()
    if (this.entryMode !== PLAIN_ENTRY) this.bus.send(this.entryMode)
    this.bus.send(this.addressInstruction())
    if (this.control & CURSOR_FLAGS) this.bus.send(this.control)
  }

  /** Any write instruction. A DDRAM address that does not exist is passed over; the bus width in a function set is kept as wired. */
  instruct(instruction: number): void {
    this.usedMs = ds.millis()
    this.settle()
    if (instruction >= Instruction.FunctionSet && instruction < Instruction.CgramAddress) {
      return this.setFunction(instruction)
    }
    if (!isInstruction(instruction, this.functionSet)) return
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
      this.pointer = this.shiftLeft = 0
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
    this.sendDdram(this.shown || this.ddram, LINE_BYTES, DDRAM_BYTES)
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

export function isInstruction(byte: number, functionSet: number): boolean {
  if (byte < Instruction.DdramAddress) return byte > 0
  return ddramIndex(byte & 0x7f, !!(functionSet & FunctionFlag.TwoLines)) >= 0
}
