import { BLANK, GLYPH_ROWS, GLYPH_SLOTS } from "../../shared/geometry.js"
import { type Rom, romByName, type RomName } from "../../shared/roms/index.js"
import { holdsGlyph, usesSlot } from "../screen/changes.js"
import type { Controller } from "../screen/controller.js"
import { DRAWN_LETTERS, DRAWN_ROWS, DRAWN_STAND_INS } from "./drawn-letters.js"

const UNKNOWN = 0x3f
const TAB = 0x09
const LINE_FEED = 0x0a
const RETURN = 0x0d
const DELETE = 0x7f
const DIAERESIS = 0x308

/** Turns UTF-8 into character codes, and notes which letters must be drawn in which slots. */
export class Encoder {
  /** For each slot that the text needs, an index into DRAWN_LETTERS. */
  drawn: number[] = []
  /** Where in its text `encodeLine` goes on. */
  at = 0
  private readonly rom: Rom
  /** Set for each byte that is its own code. */
  private readonly plain = Buffer.alloc(256)
  /** The ASCII, other than control characters, that is not. */
  private readonly notPlain: Buffer
  private keepSlots = 0
  private controller: Controller

  constructor(romName: RomName) {
    this.rom = romByName(romName)
    this.notPlain = Buffer.from(`${this.rom.missingAscii}\x7f`)
    this.plain.fillAt(BLANK, DELETE - BLANK, 1)
    for (let at = 0; at < this.notPlain.length; at++) this.plain[this.notPlain[at]] = 0
  }

  /** Starts on a controller's rows. `keepSlots` has a bit for each slot that stays on the screen beside the text. */
  begin(controller: Controller, keepSlots: number): void {
    this.controller = controller
    this.keepSlots = keepSlots | controller.userSlots
    this.drawn = []
  }

  /** Fills `codes` from `column` until it is full or the line ends. Returns the column reached. */
  encodeLine(text: Buffer, codes: Buffer, column: number): number {
    const { plain } = this
    const end = text.length
    const width = codes.length
    let { at } = this
    while (at < end) {
      const from = at
      const stop = Math.min(end, at + width - column)
      if (at === this.at) at += this.plainStart(text, at, stop)
      while (at < stop && plain[text[at]]) at += 1
      codes.blitAt(column, text, from, at - from)
      column += at - from
      if (at === end) break
      const lead = text[at]
      if (lead === LINE_FEED || lead === RETURN) {
        at += lead === RETURN && at + 1 < end && text[at + 1] === LINE_FEED ? 2 : 1
        break
      }
      let next = at + 1
      while (lead > DELETE && next < end && next < at + 4 && text[next] >> 6 === 2) next += 1
      const character = text.slice(at, next).toString()
      const point = character.charCodeAt(0)
      if (point === DIAERESIS && column > 0) {
        const vowel = "aouAOU".indexOf(codes.slice(column - 1, column).toString())
        if (vowel >= 0) codes[column - 1] = this.codeOf("äöüÄÖÜ".charAt(vowel))
      } else if (this.takesCell(point)) {
        if (column === width) break
        codes[column++] = point < GLYPH_SLOTS ? point : point === TAB ? BLANK : this.codeOf(character)
      }
      at = next
    }
    this.at = at
    return column
  }

  /**
   * The length of the line from text[at] if all of it is its own code, else 0. Native calls find that out in a
   * third of a loop's time: JSON, for one, makes a string longer for each control character.
   */
  private plainStart(text: Buffer, at: number, stop: number): number {
    const lineEnd = text.indexOf(LINE_FEED, at, stop)
    const length = (lineEnd < 0 ? stop : lineEnd) - at
    const line = Buffer.alloc(length)
    line.blitAt(0, text, at, length)
    const decoded = line.toString()
    const isAscii = decoded.length === length && Buffer.from(decoded).length === length
    if (!isAscii || JSON.stringify(decoded).length !== length + 2) return 0
    const { notPlain } = this
    for (let index = notPlain.length; index--;) if (line.indexOf(notPlain[index]) >= 0) return 0
    return length
  }

  private takesCell(point: number): boolean {
    if (point < GLYPH_SLOTS) return !!(this.controller.userSlots & (1 << point))
    if (point < BLANK) return point === TAB
    const isMark = point >= 0x300 && point < 0x370
    return !isMark && (point < DELETE || point >= 0xa0)
  }

  private codeOf(character: string): number {
    const { table } = this.rom
    let at = character.charCodeAt(0) > DELETE ? table.indexOf(character) : -1
    if (at >= 0) {
      while (table.charCodeAt(at) !== BLANK) at--
      return Buffer.from(table.slice(at + 1, at + 3), "hex")[0]
    }
    const letter = DRAWN_LETTERS.indexOf(character)
    if (letter < 0) return UNKNOWN
    const slot = this.slotFor(letter)
    return slot < 0 ? DRAWN_STAND_INS.charCodeAt(letter) : slot
  }

  /** A slot that has the letter already, else one that is off the screen, else one that this text will cover. */
  private slotFor(letter: number): number {
    const { controller, drawn } = this
    let best = drawn.indexOf(letter)
    if (best >= 0) return best
    for (let slot = GLYPH_SLOTS - 1; slot >= 0; slot--) {
      if (drawn[slot] !== undefined || controller.userSlots & (1 << slot)) continue
      if (holdsGlyph(controller, slot, DRAWN_ROWS, letter * GLYPH_ROWS)) {
        best = slot
        break
      }
      if (!(this.keepSlots & (1 << slot)) && (best < 0 || !usesSlot(controller.ddram, slot))) best = slot
    }
    if (best >= 0) drawn[best] = letter
    return best
  }
}
