import type { RomName } from "../../shared/roms/index.js"
import type { Cell, CellRow } from "./cell.js"

export type Align = "left" | "center" | "right"

/** What a row does past its last column: go on below, go on below from a space, end, or become a marquee. */
export type Overflow = "wrap" | "words" | "cut" | "scroll"

export type Row = string | { text: string; align?: Align; marquee?: boolean; stepMs?: number }

export interface LayoutOptions {
  /** Default: "left". */
  align?: Align
  /** Default: "wrap" for a single text, "cut" for several rows. */
  overflow?: Overflow
  /** The time between a marquee's steps. Default: 300. */
  stepMs?: number
}

/** What one controller's CGRAM has left. */
export interface Slots {
  /** How many distinct bitmaps may be drawn, beyond those in `drawn`. */
  readonly freeSlots: number
  /** The keys of bitmaps that are on other cells already, and so cost no further slot. */
  readonly drawn?: ReadonlySet<string>
}

export interface Surface extends Slots {
  readonly columns: number
  readonly rows: number
  readonly rom: RomName
  /** Bit n is set when the user has defined glyph n. */
  readonly userSlots: number
  /** On a 40x4, the second controller's slots, for rows 2 and 3. The surface's own are then for rows 0 and 1. */
  readonly lower?: Slots
}

/** A character on the screen that does not look like itself. */
export interface Approximation {
  readonly character: string
  readonly shownAs: string
  /** Neither the ROM nor the font has it; it has a shape but CGRAM is full; it names an empty user slot. */
  readonly reason: "no-shape" | "no-slot" | "undefined-glyph"
}

export interface Layout {
  readonly rows: CellRow[]
  /** Each character once, in reading order. */
  readonly approximated: Approximation[]
  /** Whether anything but blanks was left out. */
  readonly cut: boolean
}

/** Both count from 0. */
export interface Place {
  readonly row: number
  readonly column: number
}

export interface Run extends Place {
  readonly cells: readonly Cell[]
}

/** How a text ended, where that bears on the next: at the end of the screen or of a row, or in half a line end. */
export type Carry = "full" | "wrapped" | "\r" | "\n"

export interface PlacedLayout extends Omit<Layout, "rows"> {
  readonly runs: Run[]
  /** Where the next character would go. Always on the screen: once that is full, its last cell. */
  readonly end: Place
  /** For a text that goes on from `end`. */
  readonly carry?: Carry
}
