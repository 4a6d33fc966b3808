import { type Dice, pick } from "../../support/dice.js"
import type { Reference, Row } from "./reference.js"

const PLAIN = [..."abcxyzABC0123.-    "]
const BOARD_LETTERS = [..."ÄÜÅÆæéèêà€"]
const HOST_LETTERS = [...BOARD_LETTERS, ..."ЖЩЮЯżłęś"]

const isDrawn = (character: string) => character > "\x7f"

/** Random text that keeps about half of the cells, and uses the glyph slots to the last but needs no more. */
export class Texts {
  constructor(
    private readonly roll: Dice,
    private readonly reference: Reference,
    private readonly slots: number,
  ) {}

  /** `beside` are the rows, or parts of rows, whose letters keep their slots. */
  text(row: number, column: number, length: number, beside: Row[], by: "host" | "board" = "host"): string {
    const { roll, reference } = this
    const letters = by === "host" ? HOST_LETTERS : BOARD_LETTERS
    const sharesSlots = (other: number) => reference.columns <= 20 || other >> 1 === row >> 1
    const drawn = new Set(
      beside.flatMap(({ text }, at) => (sharesSlots(at) ? [...text].filter(isDrawn) : [])),
    )
    const [keeps, draws] = [roll(4), roll(4)]
    return Array.from({ length }, (_, at) => {
      const old = reference.visible.rows[row].text[column + at]
      const isKept = roll(4) < keeps && (PLAIN.includes(old) || letters.includes(old))
      const character = isKept ? old : pick(roll, roll(8) < draws ? letters : PLAIN)
      if (!isDrawn(character)) return character
      if (drawn.size < this.slots) drawn.add(character)
      return drawn.has(character) ? character : "x"
    }).join("")
  }

  row(row: number, beside: Row[], by: "host" | "board" = "host"): Row {
    const { roll, reference } = this
    const { columns } = reference
    if (by === "host" && roll(8) === 0)
      return { text: `${this.text(row, 0, columns + roll(20), beside)}!`, scrolls: true }
    // A standard client's whole screen must fit one packet.
    const most = by === "host" ? columns : Math.min(columns, 24)
    return { text: this.text(row, 0, roll(2) ? most : roll(most), beside, by) }
  }

  screen(by: "host" | "board" = "host"): Row[] {
    const rows: Row[] = []
    while (rows.length < this.reference.height) rows.push(this.row(rows.length, rows, by))
    return rows
  }
}
