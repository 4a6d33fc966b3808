import type { HasSlot, Spot } from "./flow.js"
import type { Piece } from "./piece.js"
import type { Approximation, Slots, Surface } from "./types.js"

/** Only what is on the screen, or passes over it. */
type Arrangement = { readonly rows: readonly (readonly Spot[])[] }

/** The first row of a 40x4's second controller. */
const LOWER_ROW = 2

/**
 * Arranges text, from `firstRow` on, with no more drawings than each controller has slots. A stand-in can be wider
 * than its drawing and so move the text, which is why `arrange` may be asked several times.
 */
export function ration<Result extends Arrangement>(
  surface: Surface,
  arrange: (hasSlot: HasSlot) => Result,
  firstRow = 0,
): Result {
  const banks: Slots[] = surface.lower ? [surface, surface.lower] : [surface]
  const boundary = surface.lower ? Math.max(LOWER_ROW - firstRow, 0) : Infinity
  const spotsByBank = ({ rows }: Arrangement): Spot[][] =>
    [rows.slice(0, boundary), rows.slice(boundary)].map(drawable)

  let result = arrange(() => true)
  let spots = spotsByBank(result)
  let wanted = banks.map((slots, bank) => wantedKeys(spots[bank], slots))
  if (banks.every(({ freeSlots }, bank) => wanted[bank].length <= freeSlots)) return result

  // A word or character is drawn only if every controller on which it has fallen has its bitmaps.
  const everyBank = [...banks.keys()]
  const homes = new Map<object, number[]>()
  const homesOf = (piece: Piece): number[] => homes.get(unitOf(piece)) ?? everyBank
  for (const bank of everyBank) {
    for (const { piece } of spots[bank]) homes.set(unitOf(piece), [bank])
  }

  const pushedOff = banks.map(() => new Set<string>())
  for (let settled = false; !settled;) {
    const granted = banks.map((slots, bank) =>
      grant(wanted[bank], bundlesOf(spots[bank], slots), pushedOff[bank], slots.freeSlots),
    )
    result = arrange(({ key }, piece) =>
      homesOf(piece).every((bank) => granted[bank].includes(key) || banks[bank].drawn?.has(key)),
    )
    spots = spotsByBank(result)
    wanted = banks.map((slots, bank) => wantedKeys(spots[bank], slots))
    settled = true
    for (const bank of everyBank) {
      const wasted = granted[bank].filter((key) => !wanted[bank].includes(key))
      const arrived = spots[bank].filter(({ piece }) => !homesOf(piece).includes(bank))
      for (const key of wasted) pushedOff[bank].add(key)
      for (const { piece } of arrived) homes.set(unitOf(piece), everyBank)
      if (wasted.length + arrived.length > 0) settled = false
    }
  }
  return result
}

function drawable(rows: Arrangement["rows"]): Spot[] {
  const spots: Spot[] = []
  for (const row of rows) for (const spot of row) if (spot.piece.drawing) spots.push(spot)
  return spots
}

/** What is drawn whole or not at all. */
function unitOf(piece: Piece): object {
  return piece.needs ?? piece
}

/** For each bitmap, the sets of bitmaps with which it can show: itself alone, or all those of a word. */
type Bundles = Map<string, string[][]>

function bundlesOf(spots: readonly Spot[], { drawn }: Slots): Bundles {
  const bundles: Bundles = new Map()
  for (const { piece } of spots) {
    const drawing = piece.drawing!
    const keys = (piece.needs ?? [drawing]).map(({ key }) => key).filter((key) => !drawn?.has(key))
    bundles.set(drawing.key, [...(bundles.get(drawing.key) ?? []), keys])
  }
  return bundles
}

/** In order of priority, gives each bitmap the first of its bundles that still fits the free slots. */
function grant(wanted: string[], bundles: Bundles, barred: Set<string>, slots: number): string[] {
  let granted: string[] = []
  for (const key of wanted) {
    const withBundle = bundles.get(key)!.map((bundle) => [...new Set([...granted, ...bundle])])
    granted =
      withBundle.find((keys) => keys.length <= slots && !keys.some((other) => barred.has(other))) ?? granted
  }
  return granted
}

/** The bitmaps that would each take a slot: by rank, then the most used, then in reading order. */
function wantedKeys(spots: readonly Spot[], { drawn }: Slots): string[] {
  const wants = new Map<string, { rank: number; uses: number }>()
  for (const { cell, piece } of spots) {
    const { key, rank } = piece.drawing!
    if (drawn?.has(key)) continue
    const want = wants.get(key) ?? { rank, uses: 0 }
    const share = typeof cell === "number" ? 1 / piece.codes.length : 1
    wants.set(key, { rank: Math.min(rank, want.rank), uses: want.uses + share })
  }
  return [...wants].sort(([, a], [, b]) => a.rank - b.rank || b.uses - a.uses).map(([key]) => key)
}

export function approximations({ rows }: Arrangement): Approximation[] {
  const found = new Map<string, Approximation>()
  for (const row of rows) {
    for (const { cell, piece } of row) {
      if (piece.approximation && typeof cell === "number") found.set(piece.character, piece.approximation)
    }
  }
  return [...found.values()]
}
