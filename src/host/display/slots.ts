import { GLYPH_ROWS } from "../../shared/geometry.js"
import { Op } from "../../shared/protocol.js"
import { bitmapKey } from "../text/index.js"
import { bitmapsOf, type ControllerState, slotOf, SLOTS } from "./board-state.js"
import { type EncodedOp, operation } from "./operations.js"

type Bitmap = readonly number[]

/** The operations that fill a controller's slots, around those for its cells. */
export interface GlyphPlan {
  beforeCells: EncodedOp[]
  afterCells: EncodedOp[]
  /** A bit for each slot that gets another picture while cells show it. The firmware blanks those cells. */
  swapped: number
}

/** What the eight CGRAM slots of one controller hold. In a set of slots, each is a bit. */
export class Slots {
  /** The slots that hold the user's own glyphs. */
  users = 0
  private keys: (string | undefined)[] = []

  adopt({ cgram, userSlots }: ControllerState): void {
    this.keys = bitmapsOf(cgram).map(bitmapKey)
    this.users = userSlots
  }

  clone(): Slots {
    return Object.assign(new Slots(), { users: this.users, keys: [...this.keys] })
  }

  /** A bitmap stays in its slot. A new one prefers a slot that was never filled, then one that no cell shows. */
  choose(wanted: readonly string[], users: number, shown: number): Map<string, number> {
    const chosen = new Map<string, number>()
    if (wanted.length === 0) return chosen
    const worth = (slot: number): number => (has(shown, slot) ? 2 : Number(this.keys[slot] !== undefined))
    const free = SLOTS.filter((slot) => !has(users, slot)).sort((a, b) => worth(a) - worth(b))
    for (const key of wanted) {
      const place = free.findLastIndex((slot) => this.keys[slot] === key)
      if (place >= 0) chosen.set(key, free.splice(place, 1)[0])
    }
    for (const key of wanted) if (!chosen.has(key)) chosen.set(key, free.shift()!)
    return chosen
  }

  /**
   * `shown` are the slots that cells show now, and `needed` those that they will show. The `forced` ones are sent even
   * if they seem right, and the firmware then compares.
   */
  fill(
    bitmaps: readonly (Bitmap | undefined)[],
    { users, shown, needed, forced }: Record<"users" | "shown" | "needed" | "forced", number>,
  ): GlyphPlan {
    const plan: GlyphPlan = { beforeCells: [], afterCells: [], swapped: 0 }
    const swaps: EncodedOp[] = []
    bitmaps.forEach((bitmap, slot) => {
      // The board's own screens may have put something else into a forced slot.
      if (!bitmap) return void (has(forced, slot) && (this.keys[slot] = undefined))
      const key = bitmapKey(bitmap)
      const differs = this.keys[slot] !== key
      if (!differs && !has(forced, slot)) return
      this.keys[slot] = key
      const glyph = operation(Op.Glyph, slot, ...bitmap)
      // A user's glyph is redefined under its cells, which animates them.
      if (differs && has(users & this.users, slot))
        plan.beforeCells.push(operation(Op.Cgram, slot * GLYPH_ROWS, ...bitmap))
      // A letter that gives its slot to a user's glyph has moved to another by then, and so never blinks.
      else if (!has(needed, slot)) plan.afterCells.push(glyph)
      else if (!differs || !has(shown, slot)) plan.beforeCells.push(glyph)
      else {
        swaps.push(glyph)
        plan.swapped |= 1 << slot
      }
    })
    plan.beforeCells.push(...swaps)
    if (users !== this.users || forced) plan.afterCells.push(operation(Op.UserSlots, users))
    this.users = users
    return plan
  }
}

/** The slots that these codes show. */
export function slotsIn(codes: readonly number[]): number {
  let slots = 0
  for (const code of codes) {
    const slot = slotOf(code)
    if (slot !== undefined) slots |= 1 << slot
  }
  return slots
}

function has(slots: number, slot: number): boolean {
  return (slots & (1 << slot)) !== 0
}
