import type { Display, Reading } from "../../host/index.js"
import { GLYPH_SLOTS } from "./commands.js"

const CHECK_MS = 1000

/** Writes a client's rows to a display that other programs use too. It takes no more than the client needs. */
export class RowWriter {
  private readonly written = new Map<number, string>()
  /** The slots that have been taken from whoever had reserved them. */
  private readonly freedSlots = new Set<number>()
  private nextCheckMs = 0
  private isInDoubt = false

  constructor(private readonly display: Display) {}

  /** The next write looks at the screen even if no row has changed. */
  doubt(): void {
    this.isInDoubt = true
    this.nextCheckMs = 0
  }

  /** Writes the rows that have changed, and those that have been wiped: a client never sends these again. */
  async write(rows: ReadonlyMap<number, string>): Promise<void> {
    const changed = [...rows].filter(([row, text]) => this.written.get(row) !== text)
    await this.send(changed)
    this.isInDoubt ||= changed.length > 0 && changed.length < rows.size
    if (!this.isInDoubt || performance.now() < this.nextCheckMs) return
    const { text, standalone } = await this.read()
    this.isInDoubt = false
    this.nextCheckMs = performance.now() + CHECK_MS
    await this.send([...rows].filter(([row, own]) => standalone || (isBlank(text[row]) && !isBlank(own))))
  }

  private async send(rows: [row: number, text: string][]): Promise<void> {
    if (rows.length === 0) return
    for (const [row] of rows) this.written.delete(row)
    let isShort: boolean
    do {
      const { approximated } = await this.display.setRows(Object.fromEntries(rows), { overflow: "cut" })
      isShort = approximated.some(({ reason }) => reason === "no-slot")
    } while (isShort && (await this.freeSlot()))
    for (const [row, text] of rows) this.written.set(row, text)
  }

  /** Clients count on all eight slots. One that another program has reserved is taken only while no cell shows it. */
  private async freeSlot(): Promise<boolean> {
    const shown = (await this.read()).visible.flat().filter((code) => code < 2 * GLYPH_SLOTS)
    for (let slot = 0; slot < GLYPH_SLOTS; slot++) {
      if (this.freedSlots.has(slot) || shown.some((code) => code % GLYPH_SLOTS === slot)) continue
      await this.display.forgetGlyph(slot)
      this.freedSlots.add(slot)
      return true
    }
    return false
  }

  private read(): Promise<Reading> {
    return this.display.read({ source: "copy", underAlert: true })
  }
}

function isBlank(row: string): boolean {
  return !/[^ \u200b]/.test(row)
}
