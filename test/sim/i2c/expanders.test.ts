import assert from "node:assert/strict"
import { test } from "node:test"
import { SimulatedBackpack, backpackLines } from "../../../src/sim/i2c/backpack.js"
import { I2cBus } from "../../../src/sim/i2c/bus.js"
import { Line, SimulatedModule, TIMINGS } from "../../../src/sim/index.js"
import { transact } from "../../../src/sim/vm/i2c.js"

function onBench(type: "pcf8574" | "mcp23008", khz = 100) {
  const module = new SimulatedModule({
    columns: 16,
    rows: 2,
    timing: TIMINGS.slowest,
    wired: [...backpackLines(type).keys()],
  })
  const bus = new I2cBus()
  let nowNs = 50e6
  const backpack = new SimulatedBackpack({ type }, module, bus, () => nowNs)
  const exchange = (write: number[], readCount = 0, address = backpack.address) => {
    const result = transact(bus, nowNs, khz, { address, write: Uint8Array.from(write), readCount })
    nowNs = result.endNs
    return result
  }
  return { module, backpack, exchange, rules: () => module.violations.map(({ rule }) => rule) }
}

test("A PCF8574 powers up with E high, and its port changes at each byte's acknowledge", () => {
  const { module, exchange } = onBench("pcf8574")
  assert.deepEqual([module.pinLevel(Line.e), module.pinLevel(Line.rw)], [1, 1])
  const edges: number[] = []
  module.onEdge = (timeNs, line) => line === Line.e && edges.push(timeNs - 50e6)
  exchange([0xfb, 0xff])
  assert.deepEqual(edges, [190_000, 280_000])
  assert.equal(exchange([0], 0, 0x26).status, 1)
})

test("The shortcuts that drivers take on a backpack break rules", () => {
  const careless = onBench("pcf8574")
  careless.exchange([0x00, 0x05, 0x01])
  assert.deepEqual(careless.rules(), ["address-hold", "address-setup"])
  const hasty = onBench("pcf8574", 400)
  hasty.exchange([0xfb, 0x41, 0x41, 0x45, 0x41, 0x45, 0x41])
  assert.deepEqual(hasty.rules(), ["write-while-busy"])
})

test("An MCP23008 drives nothing until IODIR is set, steps through its registers until SEQOP is, and forgets both", () => {
  const { backpack, exchange } = onBench("mcp23008")
  exchange([0x09, 0x80])
  assert.equal(backpack.isLit, false)
  exchange([0x00, 0x00])
  assert.equal(backpack.isLit, true)
  assert.deepEqual(exchange([0x0a], 2).read, [0x80, 0x00])
  exchange([0x05, 0x20])
  assert.deepEqual(exchange([0x0a], 2).read, [0x80, 0x80])
  backpack.powerCycle()
  assert.deepEqual([backpack.isLit, exchange([0x00], 6).read], [false, [0xff, 0, 0, 0, 0, 0]])
})
