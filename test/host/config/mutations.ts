import { type Dice, pick } from "../../support/dice.js"
import { BACKPACK_CONFIG, FULL_CONFIG } from "./support.js"

export const MUTATIONS = process.env.NIBBLE_LCD_LONG === "1" ? 500_000 : 5_000

const KEYS = ["rs", "data", "pin", "rows", "text", "seconds", "module", "constructor", "length", ""]
const VALUES = [
  ...[null, true, false, -1, 0, 0.05, 0.1, 1.5, 12, 16, 25, 49, 50, 60_000, 60_001, 86_400, 86_401, 1e300],
  ...[
    "",
    "x",
    "GP2",
    "GP",
    "8x1",
    "16x1-split",
    "nhd-0208bz-rn-ybw#",
    "esp32_devkit_c",
    "0B",
    "none",
    "slow",
  ],
  ...[
    "centre",
    "{uptime}",
    "\ud800",
    [],
    {},
    [0, 1, 2, 3],
    [0, 1, 2, 3, 4, 5, 6, 7],
    [0, 0, 0, 0],
    { pin: 2 },
  ],
  ...[{ text: "a" }, { rows: [] }, Array(33).fill({ rows: [] }), Array(5).fill("a")],
]

/** A full configuration with up to three values replaced, removed or added. */
export function mutatedJson(roll: Dice): unknown {
  const json = structuredClone(roll(3) === 0 ? BACKPACK_CONFIG : FULL_CONFIG)
  for (let edits = 1 + roll(3); edits > 0; edits--) {
    const [parent, key] = pick(roll, places(json))
    const kind = roll(8)
    const value = structuredClone(pick(roll, VALUES))
    if (kind > 2) parent[key] = value
    else if (Array.isArray(parent)) parent.splice(Number(key), kind, ...(kind === 0 ? [value] : []))
    else if (kind === 0) parent[pick(roll, KEYS)] = value
    else delete parent[key]
  }
  return json
}

function places(node: unknown): [parent: Record<string, unknown>, key: string][] {
  if (typeof node !== "object" || node === null) return []
  return Object.entries(node).flatMap(([key, child]) => [
    [node as Record<string, unknown>, key],
    ...places(child),
  ])
}
