import * as ds from "@devicescript/core"
import { BLANK, GLYPH_SLOTS } from "../../shared/geometry.js"
import { type Rom, romByName, type RomName } from "../../shared/roms/index.js"
import { quicken } from "../runtime/quicken.js"
import { respelled } from "./respell.js"
import { LETTERS, SPELLINGS, STAND_INS } from "./shapes.generated.js"

const UNKNOWN = 0x3f
const TAB = 0x09
const LINE_FEED = 0x0a
const RETURN = 0x0d
const BACKSLASH = 0x5c
const DELETE = 0x7f
const DIAERESIS = 0x308

/** Turns UTF-8 into character codes, a line at a time, and notes which cells want a drawn letter. */
export class Encoder {
  /** By place in the codes, an index into LETTERS. Such a cell has its stand-in until `drawLetters` takes these. */
  letters: number[] = undefined
  /** The last line ended with a line break, and not for want of room or text. */
  hasBroken = false
  private text: Buffer = undefined
  private at = 0
  private readonly rom: Rom
  /** All of the text is its own code, or line feeds. */
  private isPlain = false
  /** Set for each byte that is its own code. */
  private readonly plain = Buffer.alloc(256)
  /** The ASCII that is not, other than what JSON escapes. */
  private readonly notPlain: number[]

  constructor(romName: RomName) {
    this.rom = romByName(romName)
    const missing = Buffer.from(`${this.rom.missingAscii}\x7f`)
    this.notPlain = []
    this.plain.fillAt(BLANK, DELETE - BLANK, 1)
    for (let at = 0; at < missing.length; at++) {
      this.plain[missing[at]] = 0
      if (missing[at] !== BACKSLASH) this.notPlain.push(missing[at])
    }
    quicken(this, ["start", "encodeLine", "finish"])
  }

  start(text: Buffer): void {
    if (SPELLINGS) text = Buffer.from(respelled(text.toString()))
    this.text = text
    this.at = 0
    this.letters = undefined
    // Native calls find out in a third of a loop's time: JSON, for one, is longer by each control character.
    const { length, indexOf } = text
    const decoded = text.toString()
    let jsonLength = length + 2
    for (let at = indexOf(LINE_FEED); at >= 0; at = indexOf(LINE_FEED, at + 1)) jsonLength++
    let isPlain =
      decoded.length === length &&
      Buffer.from(decoded).length === length &&
      JSON.stringify(decoded).length === jsonLength
    const { notPlain } = this
    for (let index = notPlain.length; isPlain && index--;) isPlain = indexOf(notPlain[index]) < 0
    this.isPlain = isPlain
  }

  isAtEnd(): boolean {
    return this.at === this.text.length
  }

  /** Ends the text. True if something that would show is left of it. */
  finish(): boolean {
    const { text, at } = this
    this.text = undefined
    for (let index = at; index < text.length; index++)
      if (text[index] > BLANK || text[index] < GLYPH_SLOTS) return true
    return false
  }

  /** Fills `codes` from `column` up to `width` - 1, or until the line ends. Returns the column reached. */
  async encodeLine(codes: Buffer, column: number, width: number, userSlots: number): Promise<number> {
    const { text, plain } = this
    const end = text.length
    let { at } = this
    this.hasBroken = false
    while (at < end) {
      const from = at
      const stop = end - at < width - column ? end : at + width - column
      if (!this.isPlain) while (at < stop && plain[text[at]]) at += 1
      else if ((at = text.indexOf(LINE_FEED, from, stop)) < 0) at = stop
      codes.blitAt(column, text, from, at - from)
      column += at - from
      if (at === end) break
      const lead = text[at]
      if (plain[lead]) break
      let next = at + 1
      if (lead === LINE_FEED || lead === RETURN) {
        // CR LF and LF CR are one line end each.
        at = next < end && text[next] === LINE_FEED + RETURN - lead ? next + 1 : next
        this.hasBroken = true
        break
      }
      while (lead > DELETE && next < end && next < at + 4 && text[next] >> 6 === 2) next += 1
      const character = text.slice(at, next).toString()
      const point = character.charCodeAt(0)
      if (point === DIAERESIS && column > 0) {
        const vowel = "aouAOU".indexOf(codes.slice(column - 1, column).toString())
        if (vowel >= 0) this.put(codes, column - 1, "äöüÄÖÜ".charAt(vowel))
      } else if (takesCell(point, userSlots)) {
        if (column === width) break
        if (point < BLANK) codes[column++] = point === TAB ? BLANK : point
        else this.put(codes, column++, character)
      }
      at = next
      // However long the text is, this keeps within the VM's limit on steps.
      await ds.sleep(0)
    }
    this.at = at
    return column
  }

  private put(codes: Buffer, column: number, character: string): void {
    const { table } = this.rom
    let at = character.charCodeAt(0) > DELETE ? table.indexOf(character) : -1
    if (at >= 0) {
      while (table.charCodeAt(at) !== BLANK) at--
      codes[column] = Buffer.from(table.slice(at + 1, at + 3), "hex")[0]
      return
    }
    const letter = LETTERS.indexOf(character)
    codes[column] = letter < 0 ? UNKNOWN : STAND_INS[letter]
    if (letter < 0) return
    this.letters = this.letters || []
    this.letters[column] = letter
  }
}

function takesCell(point: number, userSlots: number): boolean {
  if (point < GLYPH_SLOTS) return !!(userSlots & (1 << point))
  if (point < BLANK) return point === TAB
  const isMark = (point >= 0x300 && point < 0x370) || point === 0xfe0f
  return !isMark && (point < DELETE || point >= 0xa0)
}
