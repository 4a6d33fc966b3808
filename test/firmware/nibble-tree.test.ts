import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { bestTree, type Tree } from "../../src/tools/image/nibble-tree.js"
import { END_BYTE, QUICKEST_BYTE } from "../../src/shared/nibble-tree.js"
import { MACHINES, record, rig } from "../support/rig.js"

const EVERY_BYTE = Array.from({ length: 256 }, (_, byte) => byte)

const depths = (tree: Tree, depth = 0): number[] =>
  typeof tree === "number" ? [depth] : [...depths(tree.then, depth + 1), ...depths(tree.otherwise, depth + 1)]

describe("the 4-bit clock", () => {
  it("has no leaf above the byte by which the firmware measures its gap", () => {
    const byByte = depths(bestTree())
    assert.deepEqual([byByte.length, Math.min(...byByte)], [256, byByte[QUICKEST_BYTE]])
  })

  const RUNS = [
    ...MACHINES,
    { kind: "vm", name: "at 2 µs a pin write", options: {}, pinWriteNs: 2000 } as const,
  ]
  for (const { name, options, ...machine } of RUNS) {
    it(
      `sends every byte, its own end mark too, and keeps the gap after and before each, ${name}`,
      options,
      async (t) => {
        const { board, lcd } = await rig(t, { ...machine, json: { module: "24x2", repair: false } })
        await lcd.clear()
        const bytes = [...EVERY_BYTE.flatMap((byte) => [byte, QUICKEST_BYTE]), END_BYTE, END_BYTE]
        const operations = record(board)
        await lcd.data(bytes.slice(0, 257))
        await lcd.data(bytes.slice(257))
        assert.deepEqual(
          operations.filter(({ kind }) => kind === "write").map(({ value }) => value),
          bytes,
        )
      },
    )
  }
})
