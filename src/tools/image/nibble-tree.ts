import { END_BYTE, QUICKEST_BYTE, REST_NIBBLE } from "../../shared/nibble-tree.js"

export const NIBBLE_TREE_FILE = "src/firmware/bus/nibble-tree.generated.ts"

/** Of QUICKEST_BYTE. At less, an RP2040 could not prove its 61 µs and would have to pad. */
const LEAST_DEPTH = 4

/** Roughly how common a byte is on a display. It decides speed alone. */
function weightOf(byte: number): number {
  const character = String.fromCharCode(byte)
  if (character === " ") return 70
  if (/[a-z]/.test(character)) return 14
  if (/[0-9]/.test(character)) return 10
  if (/[A-Z\0]/.test(character)) return 4
  return /[!-~]/.test(character) || byte === END_BYTE ? 2 : 0.1
}

export type Tree = number | { below: number; then: Tree; otherwise: Tree }

/** The search tree with the fewest comparisons for those weights, within the rule on depth. */
export function bestTree(): Tree {
  const sums = [0]
  for (let byte = 0; byte < 256; byte++) sums.push(sums[byte] + weightOf(byte))
  const costs = new Float64Array(257 * 257 * 8).fill(-1)
  const splits = new Uint8Array(costs.length)
  // Below LEAST_DEPTH, all depths are alike.
  const keyOf = (from: number, to: number, depth: number): number =>
    (from * 257 + to) * 8 + Math.min(depth, LEAST_DEPTH + 1)

  const cost = (from: number, to: number, depth: number): number => {
    if (to - from === 1) {
      return (from === QUICKEST_BYTE ? depth === LEAST_DEPTH : depth >= LEAST_DEPTH) ? 0 : Infinity
    }
    const key = keyOf(from, to, depth)
    if (costs[key] >= 0) return costs[key]
    let least = Infinity
    for (let below = from + 1; below < to; below++) {
      const both = cost(from, below, depth + 1) + cost(below, to, depth + 1)
      if (both >= least) continue
      least = both
      splits[key] = below
    }
    return (costs[key] = least + sums[to] - sums[from])
  }
  const build = (from: number, to: number, depth: number): Tree => {
    if (to - from === 1) return from
    const below = splits[keyOf(from, to, depth)]
    return { below, then: build(from, below, depth + 1), otherwise: build(below, to, depth + 1) }
  }
  cost(0, 256, 0)
  return build(0, 256, 0)
}

function change(from: number, to: number): string {
  const lines = [0, 1, 2, 3].filter((bit) => (from ^ to) & (1 << bit))
  return lines.map((bit) => `db${4 + bit}(${to & (1 << bit) ? "HIGH" : "LOW"}); `).join("")
}

function leaf(byte: number): string {
  const [high, low] = [byte >> 4, byte & 0x0f]
  const pulse = "e(strobe); e(LOW); "
  const end = byte === END_BYTE ? "if (at > stop) break; " : ""
  // At least one write follows, which the gap counts on.
  const toRest = change(low, REST_NIBBLE) || "e(LOW); "
  return `${end}${change(REST_NIBBLE, high)}${pulse}${change(high, low)}${pulse}${toRest}continue`
}

function branch(tree: Tree, indent: string): string {
  if (typeof tree === "number") return `${indent}${leaf(tree)}\n`
  return `${indent}if (byte < ${tree.below}) {\n${branch(tree.then, `${indent}  `)}${indent}}\n${branch(tree.otherwise, indent)}`
}

/** The 4-bit clock, with straight code for each byte that writes only the lines that change. */
export function nibbleTreeSource(): string {
  return `// Written by \`npm run build\`, from src/tools/image/nibble-tree.ts.
import type { Clock } from "./clocks.js"
import { type BusPins, HIGH, LOW } from "./pins.js"

export function nibbleClock(pins: BusPins, line: Buffer): Clock {
  const setE = pins.e.setMode
  const setData = pins.data.map((pin) => pin.setMode)
  return (bytes, from, to, strobe, padTurns) => {
    const e = setE, db4 = setData[0], db5 = setData[1], db6 = setData[2], db7 = setData[3]
    const run = line, count = to - from
    run.blitAt(0, bytes, from, count)
    ${change(~REST_NIBBLE, REST_NIBBLE)}
    for (let at = 0, stop = padTurns ? 1 : count; at < count; stop++) {
      const kept = run[stop]
      run[stop] = ${END_BYTE}
      while (true) {
        const byte: number = run[at]
        at += 1
${branch(bestTree(), "        ")}      }
      run[stop] = kept
      at = stop
      for (let turn = padTurns; turn; turn--) { e(LOW); e(LOW) }
    }
  }
}
`
}
