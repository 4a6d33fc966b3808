import type { HasSlot, Spot } from "./flow.js"
import type { Approximation, Surface } from "./types.js"

/** Only what is on the screen, or passes over it. */
type Arrangement = { readonly rows: readonly (readonly Spot[])[] }

/**
 * Arranges text with no more drawings than there are slots. A stand-in can be wider than its drawing and so move
 * the text, which is why `arrange` may be asked several times.
 */
export function ration<Result extends Arrangement>(
  surface: Surface,
  arrange: (hasSlot: HasSlot) => Result,
): Result {
  let result = arrange(() => true)
  let wanted = wantedKeys(result, surface)
  if (wanted.length <= surface.freeSlots) return result

  const pushedOff = new Set<string>()
  for (;;) {
    const granted = grant(wanted, bundlesOf(result, surface), pushedOff, surface.freeSlots)
    result = arrange(({ key }) => granted.includes(key) || !!surface.drawn?.has(key))
    wanted = wantedKeys(result, surface)
    const wasted = granted.filter((key) => !wanted.includes(key))
    if (wasted.length === 0) return result
    for (const key of wasted) pushedOff.add(key)
  }
}

/** For each bitmap, the sets of bitmaps with which it can show: itself alone, or all those of a word. */
type Bundles = Map<string, string[][]>

function bundlesOf({ rows }: Arrangement, surface: Surface): Bundles {
  const bundles: Bundles = new Map()
  for (const { piece } of rows.flat()) {
    if (!piece.drawing) continue
    const keys = (piece.needs ?? [piece.drawing])
      .map(({ key }) => key)
      .filter((key) => !surface.drawn?.has(key))
    bundles.set(piece.drawing.key, [...(bundles.get(piece.drawing.key) ?? []), keys])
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
function wantedKeys({ rows }: Arrangement, surface: Surface): string[] {
  const wants = new Map<string, { rank: number; uses: number }>()
  for (const row of rows) {
    for (const { cell, piece } of row) {
      if (!piece.drawing || surface.drawn?.has(piece.drawing.key)) continue
      const { key, rank } = piece.drawing
      const want = wants.get(key) ?? { rank, uses: 0 }
      const share = typeof cell === "number" ? 1 / piece.codes.length : 1
      wants.set(key, { rank: Math.min(rank, want.rank), uses: want.uses + share })
    }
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
