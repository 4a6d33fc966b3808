/** A whole number below the limit. */
export type Dice = (limit: number) => number

/** Xorshift, so that a failure can be run again. */
export function dice(seed: number): Dice {
  return (limit) => {
    seed ^= seed << 13
    seed ^= seed >>> 17
    seed ^= seed << 5
    return (seed >>> 0) % limit
  }
}

export function pick<Item>(roll: Dice, items: readonly Item[]): Item {
  return items[roll(items.length)]
}
