import assert from "node:assert/strict"
import { describe, it, type TestContext } from "node:test"
import { dice } from "../support/dice.js"
import { betweenTransactions, otherChip } from "../support/i2c.js"
import { dots, FULL, glass, makeBoard, MACHINES_AND_BACKPACKS, rig, type RigOptions } from "../support/rig.js"

const GREETING = ["nibble-lcd", "24x2 ready"]

async function start(t: TestContext, options: RigOptions, before?: RigOptions["before"]) {
  const started = await rig(t, { ...options, before })
  return { ...started, backpack: started.board.backpack! }
}

for (const { name, options, ...where } of MACHINES_AND_BACKPACKS.filter(({ backpack }) => backpack)) {
  describe(`a module ${name}`, options, () => {
    it("shows every code, switches its light, and starts again after a reset of the board alone", async (t) => {
      const { board, lcd } = await start(t, where)
      assert.deepEqual([glass(board), board.backlight, lcd.info.backpack], [GREETING, 1, true])
      for (let first = 0; first < 256; first += 32) {
        const codes = Array.from({ length: 32 }, (_, at) => first + at)
        await lcd.instruction(0x80)
        await lcd.data(codes)
        assert.deepEqual([...board.module.ddram.subarray(0, 32)], codes)
      }
      await lcd.backlight(false)
      await lcd.show("dark")
      assert.equal(board.backlight, 0)
      await lcd.close()
      board.reset()
      await board.run(2500)
      assert.deepEqual([glass(board), board.backlight], [GREETING, 1])
    })

    it("is missed with a wiring error, and shows the current screen once it is plugged in", async (t) => {
      const { board, lcd, backpack } = await start(t, where, (board) => board.backpack!.unplug())
      await assert.rejects(lcd.show("Ärger"), { code: "wiring", message: /SDA and SCL/ })
      backpack.plugIn()
      await board.run(1500)
      assert.deepEqual([glass(board), board.backlight], [["⓪rger", ""], 1])
    })

    it("comes back from a dip in its supply with repair off, also in the middle of a text", async (t) => {
      const { board, lcd, backpack } = await start(t, where)
      await lcd.setRepair(false)
      await lcd.backlight(false)
      await lcd.show("Łódź")
      const before = dots(board)
      backpack.powerCycle()
      await board.run(1500)
      assert.deepEqual([dots(board), board.backlight], [before, 0])

      backpack.powerCycle()
      await lcd.show("at once")
      assert.equal(glass(board)[0], "at once")

      const write = backpack.write.bind(backpack)
      let writes = 0
      t.mock.method(backpack, "write", (timeNs: number, byte: number) =>
        ++writes === 30 ? backpack.powerCycle() : write(timeNs, byte),
      )
      await lcd.show("cut off in the middle")
      await board.run(1500)
      assert.equal(glass(board)[0], "cut off in the middle")
    })

    it("names a line that is held low, from the start or later, and goes on when it is free", async (t) => {
      const { board, lcd } = await start(t, where, (board) => (board.i2c.heldLow = "scl"))
      await assert.rejects(lcd.show("one"), { code: "wiring", message: /SCL is held low/ })
      board.i2c.heldLow = undefined
      await board.run(1500)
      assert.equal(glass(board)[0], "one")
      await lcd.setRepair(false)
      await betweenTransactions(board)
      board.i2c.heldLow = "sda"
      await board.run(2000)
      await assert.rejects(lcd.show("two"), { code: "wiring", message: /SDA is held low/ })
      board.i2c.heldLow = undefined
      await board.run(50)
      await lcd.show("three")
      assert.equal(glass(board)[0], "three")
    })
  })
}

describe("the search for a backpack", () => {
  const where = { backpack: "pcf8574" } as const

  it("finds it at the addresses of both chips, and again after a reset of the board", async () => {
    for (const address of [0x20, 0x23, 0x26, 0x38, 0x3b, 0x3f]) {
      const board = await makeBoard(where)
      board.backpack!.address = address
      await board.run(1000)
      assert.deepEqual(glass(board), GREETING)
      board.module.corrupt("ddram", 0, 0x58)
      board.reset()
      await board.run(2500)
      assert.deepEqual([glass(board), board.module.violations], [GREETING, []])
    }
  })

  it("finds it after a reset in the middle of a transaction", async () => {
    for (const backpack of ["pcf8574", "mcp23008"]) {
      const board = await makeBoard({ backpack })
      const chip = board.backpack!
      chip.address = 0x26
      await board.run(1000)
      // RS, E and half a byte are left on the port.
      board.i2c.start(board.nowNs, 0x26, false)
      const writes = backpack === "pcf8574" ? [0x59, 0x5d] : [0x09, 0xaa, 0xae]
      for (const byte of writes) board.i2c.write(board.nowNs + 1e5 * writes.indexOf(byte), byte)
      board.module.corrupt("ddram", 0, 0x58)
      board.reset()
      await board.run(2500)
      assert.deepEqual([glass(board), board.module.violations], [GREETING, []], backpack)
    }
  })

  it("finds an MCP23008 whose jumpers are set", async () => {
    const board = await makeBoard({ backpack: "mcp23008" })
    board.backpack!.address = 0x25
    for (const text of ["from power-on", "after a reset"]) {
      await board.run(2500)
      assert.deepEqual(glass(board), GREETING, text)
      board.module.corrupt("ddram", 0, 0x58)
      board.reset()
    }
  })

  it("writes to none where several answer, lists them, and starts when one is left", async (t) => {
    const oled = otherChip(0x3c, 0x43)
    const { board, lcd } = await start(t, where, (board) => board.i2c.attach(oled))
    await assert.rejects(lcd.show("Hi"), { code: "wiring", message: /0x27, 0x3C/ })
    await board.run(3000)
    assert.deepEqual([oled.written, board.module.enablePulses], [[], 0])
    board.i2c.detach(oled)
    await board.run(1500)
    assert.equal(glass(board)[0], "Hi")
  })

  it("does not take a lone OLED or sensor for it", async (t) => {
    const { board, lcd } = await start(t, where, (board) => board.backpack!.unplug())
    const others = [
      otherChip(0x3c, 0x07),
      otherChip(0x3d, 0x43),
      otherChip(0x38, 0x1f, 0x6b),
      otherChip(0x23, 0),
    ]
    for (const other of others) {
      board.i2c.attach(other)
      await assert.rejects(lcd.show(`${other.address}`), { code: "wiring", message: /Something answers at/ })
      assert.deepEqual(other.written, [])
      board.i2c.detach(other)
    }
  })

  it("leaves a sensor at another address alone", async (t) => {
    const sensor = otherChip(0x44, 0)
    const read = t.mock.method(sensor, "start")
    const { board } = await start(t, where, (board) => board.i2c.attach(sensor))
    await board.run(3000)
    assert.deepEqual([glass(board), read.mock.callCount()], [GREETING, 0])
  })
})

describe("the repair of a backpack", () => {
  it("sets an MCP23008's registers again after noise has changed one", async (t) => {
    const { board, lcd } = await rig(t, { backpack: "mcp23008", faults: true })
    for (const write of [
      [0x00, 0x04],
      [0x05, 0x00],
    ]) {
      await betweenTransactions(board)
      board.i2c.start(board.nowNs, 0x20, false)
      for (const byte of write) board.i2c.write(board.nowNs, byte)
      await lcd.show(`register ${write[0]}`)
      await board.run(4000)
      assert.deepEqual([glass(board), board.backlight], [[`register ${write[0]}`, ""], 1])
    }
  })

  it("does without the check of the port where that does not read back", async (t) => {
    const { board, lcd, backpack } = await start(t, { backpack: "pcf8574" }, ({ backpack }) => {
      backpack!.read = () => 0xff
    })
    await lcd.show("Hi")
    backpack.unplug()
    await assert.rejects(lcd.show("Ho"), { code: "wiring" })
    backpack.plugIn()
    await board.run(1500)
    assert.deepEqual(glass(board), ["Ho", ""])
  })
})

describe("a backpack's timing", () => {
  const SETTINGS = [
    { timing: "slow", backpack: { type: "pcf8574", address: 0x3c, khz: 400 } },
    ...(FULL
      ? [
          { timing: "slow", backpack: { type: "mjkdz", address: 0x20, khz: 100 } },
          { timing: "normal", backpack: { type: "mcp23008", address: 0x21, khz: 400 } },
        ]
      : []),
  ]
  for (const json of SETTINGS) {
    it(`holds with ${JSON.stringify(json)}, beside a device that a search would trip on`, async (t) => {
      const other = otherChip(0x26, 0xff)
      const { board, lcd } = await start(t, { json: { module: "20x4", ...json } }, (board) =>
        board.i2c.attach(other),
      )
      const roll = dice(12)
      for (let round = 0; round < 30; round++) {
        await Promise.all([
          lcd.instruction(0x01),
          lcd.show(`Größe ${roll(1e6)}`.repeat(8)),
          board.run(roll(300)),
        ])
      }
      await lcd.show(["a", "b", "c", "d"])
      assert.deepEqual([glass(board), other.written], [["a", "b", "c", "d"], []])
    })
  }
})
