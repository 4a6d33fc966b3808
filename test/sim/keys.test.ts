import assert from "node:assert/strict"
import { test } from "node:test"
import { resolveConfig } from "../../src/host/index.js"
import type { Machine } from "../../src/sim/machine.js"
import { SimulatedBoard } from "../../src/sim/index.js"

const config = resolveConfig({ module: "16x2", pins: { button: 14, keys: { up: 10 } } })
const idleBoard = () => new SimulatedBoard({ config, machine: () => ({ nowNs: 0 }) as Machine })

test("A key grounds its pin, and chatters only for as long as it bounces", () => {
  const board = idleBoard()
  const levels = (fromMs: number) =>
    new Set(Array.from({ length: 50 }, (_, step) => board.harness.sense(10, (fromMs + step / 10) * 1e6)))
  assert.deepEqual(levels(0), new Set([undefined]))
  board.setKey("up", true, { bounceMs: 5 })
  assert.deepEqual([levels(0), levels(5)], [new Set([0, undefined]), new Set([0])])
})

test("pins.button is the key called button, and an unknown key is refused with the known ones", () => {
  const board = idleBoard()
  board.setKey("button", true)
  assert.deepEqual([board.harness.buttonPressed, board.harness.sense(14)], [true, 0])
  board.harness.buttonPressed = false
  assert.equal(board.harness.sense(14), undefined)
  assert.throws(() => board.setKey("down", true), { code: "bad-argument", message: /button, up/ })
})
