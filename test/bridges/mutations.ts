import { type Dice, pick } from "../support/dice.js"

/** The bytes with a few of them replaced, removed or repeated, or with some of `pieces` put in. */
export function mutate(roll: Dice, original: Uint8Array, pieces: readonly (string | number[])[]): Buffer {
  const bytes = [...original]
  for (let edits = 1 + roll(6); edits > 0; edits--) {
    const at = roll(bytes.length + 1)
    const kind = roll(4)
    if (kind === 0) bytes.splice(at, 1, roll(256))
    else if (kind === 1) bytes.splice(at, 1 + roll(4))
    else if (kind === 2) bytes.splice(at, 0, ...bytes.slice(at, at + roll(16)))
    else bytes.splice(at, 0, ...Buffer.from(pick(roll, pieces)))
  }
  return Buffer.from(bytes)
}
