import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it } from "node:test"
import { jdpack, Packet, SRV_TEMPERATURE } from "jacdac-ts"
import { userProgram } from "../../src/tools/image/program.js"
import { bigDigits, connect } from "../../src/host/index.js"
import { encodeFrame } from "../../src/host/link/framing.js"
import { Connection } from "../../src/host/link/connection.js"
import { packageRoot } from "../../src/host/package.js"
import { drawnBitmap } from "../../src/host/text/font.js"
import type { VmMachine } from "../../src/sim/vm/machine.js"
import { dots, FULLY_WIRED, glass, type Kind, MACHINES, makeBoard, needsPico, rig } from "../support/rig.js"

const example = (name: string) => readFileSync(join(packageRoot, "docs/examples", name), "utf8")

function boardRunning(source: string, kind: Kind, json: object = { module: "24x2" }) {
  return makeBoard({ kind, json, program: userProgram(source, kind === "vm" ? "vm" : "board") })
}

const withDriver = (body: string, before = "") => `
  import * as ds from "@devicescript/core"
  import { startLcd, switchedDimmer } from "nibble-lcd/firmware"
  const data = [ds.gpio(18), ds.gpio(19), ds.gpio(20), ds.gpio(21)]
  const pins = { rs: ds.gpio(16), e: ds.gpio(17), rw: ds.gpio(22), data }
  ${before}
  const { lcd, screen } = await startLcd({ columns: 24, rows: 2, pins, backlight: switchedDimmer(ds.gpio(15)) })
  ${body}`

for (const { kind, name, options } of MACHINES) {
  describe(`a program with the driver, ${name}`, options, () => {
    async function run(body: string, durationMs = 4000, before = "") {
      const board = await boardRunning(withDriver(body, before), kind, FULLY_WIRED)
      await board.run(durationMs)
      assert.deepEqual([board.panics, board.module.violations], [[], []], board.log.join("\n"))
      return board
    }

    it("the clock example shows big digits that move on", async (t) => {
      const board = await boardRunning(example("clock.ts"), kind)
      const reference = await rig(t)
      for (const [runMs, time, seconds] of [
        [5600, "12:00", "05"],
        [56_000, "12:01", "01"],
      ] as const) {
        await board.run(runMs)
        const [top, bottom] = bigDigits(time)
        await reference.lcd.show([`    ${top}`, `    ${bottom} ${seconds}`])
        assert.deepEqual(dots(board), dots(reference.board))
      }
      assert.deepEqual([board.panics, board.module.violations], [[], []])
    })

    it("writes, prints, draws letters and glyphs, scrolls, and sets cursor and backlight", async () => {
      const board = await run(`
        await lcd.defineGlyph(0, ["#...#", ".#.#."])
        await lcd.write(0, 1, "a\\x00Ä")
        await lcd.print("°é")
        await lcd.control({ cursor: true })
        await lcd.marquee(1, "abcdefghijklmnopqrstuvwxyz", 1000)
        lcd.backlight(0)`)
      assert.equal(glass(board)[0], " a⓪①ﾟ②")
      assert.deepEqual(dots(board)[0].slice(2, 4), [[0x11, 0x0a, 0, 0, 0, 0, 0, 0], drawnBitmap("Ä")])
      assert.match(glass(board)[1], /^[b-e].*xy/)
      const { cursor, cursorCell } = board.module.state()
      assert.deepEqual([cursor, cursorCell, board.backlight], [true, { row: 0, column: 6 }, 0])
    })

    it("sends raw bytes, reads the chip, and gets errors that name the size", async () => {
      const board = await run(`
        await lcd.instruction(0x83)
        await lcd.data(Buffer.from("raw"))
        const chip = await lcd.read()
        await lcd.write(0, 8, chip.slice(4, 7).toString() + chip[0])
        try { await lcd.write(2, 0, "x") } catch (error: any) { await lcd.write(1, 0, error.message) }`)
      assert.deepEqual(glass(board), ["   raw  raw6", "On a 24x2 display a row"])
    })

    it("binds its own roles and those of servers that start before it or long after", async () => {
      const sensor = (value: number) => `new ds.Temperature(startServer(new Sensor(${value})))`
      const board = await run(
        `await screen.message.write("bound")
        await ds.sleep(1500)
        const late = ${sensor(2)}
        await screen.message.write((await early.reading.read()) + " " + (await late.reading.read()))`,
        10_000,
        `import { Server, startServer } from "@devicescript/server"
        class Sensor extends Server {
          constructor(private value: number) { super(ds.Temperature.spec) }
          reading() { return this.value }
        }
        const early = ${sensor(1)}
        await ds.sleep(700)`,
      )
      assert.deepEqual(glass(board), ["1 2", ""])
    })

    it("lets the later of two fibers win, and shares the screen with a host", async () => {
      const board = await run(`
        lcd.show.start("${"a".repeat(48)}")
        lcd.show.start("${"b".repeat(48)}")
        await ds.sleep(5000)
        await screen.message.write("program")`)
      assert.deepEqual(glass(board), ["b".repeat(24), "b".repeat(24)])
      const lcd = await connect({ port: board })
      await lcd.show("host")
      await board.run(4000)
      await lcd.backlight(false)
      await lcd.write(1, 0, "beside")
      assert.deepEqual(glass(board), ["program", "beside"])
      await lcd.show("host")
      assert.deepEqual(glass(board), ["host", ""])
      await assert.rejects(lcd.save(), { code: "unsupported" })
      await lcd.close()
    })
  })
}

describe("the clock example", () => {
  it("goes on past the wrap of the runtime's clock at 49.7 days", async () => {
    const board = await boardRunning(example("clock.ts"), "vm")
    await board.run(2000)
    ;(board.machine as VmMachine).skipTo(2 ** 32 - 2000)
    await board.run(4000)
    const before = glass(board)
    await board.run(1000)
    assert.notDeepEqual(glass(board), before)
    assert.deepEqual([board.panics, board.module.violations], [[], []])
  })
})

describe("the thermometer example", () => {
  it("shows a sensor's readings in the VM, where the driver binds to a Jacdac sensor", async () => {
    const board = await boardRunning(example("thermometer.ts"), "vm")
    const bus = await Connection.open(board.shared())
    const report = (serviceIndex: number, command: number, data: Uint8Array) => {
      const packet = Object.assign(Packet.from(command, data), {
        deviceIdentifier: "0123456789abcdef",
        serviceIndex,
      })
      bus.write(encodeFrame(packet.toBuffer()))
    }
    for (const [celsius, text] of [
      [21.5, "21.5ﾟC"],
      [-0.3, "-0.3ﾟC"],
    ] as const) {
      for (let tick = 0; tick < 50; tick++) {
        if (tick % 5 === 0) report(0, 0, jdpack("u32 u32", [0x0f, SRV_TEMPERATURE]))
        report(1, 0x1101, jdpack("i22.10", [celsius]))
        await board.run(100)
      }
      assert.deepEqual(glass(board), ["Temperature", text], board.log.join("\n"))
    }
    assert.deepEqual([board.panics, board.module.violations], [[], []])
  })

  it("reads an SHT30 over I2C on the emulated Pico", needsPico, async () => {
    const board = await boardRunning(example("thermometer.ts"), "pico")
    await board.run(1)
    const [i2c] = board.machine["simulator"].rp2040.i2c
    // 0x6148 is 21.5 °C. Each word is followed by its CRC-8.
    const answer = [0x61, 0x48, 0xa4, 0x80, 0x00, 0xa2]
    let at = 0
    i2c.onConnect = (address) => ((at = 0), i2c.completeConnect(address === 0x44))
    i2c.onWriteByte = () => i2c.completeWrite(true)
    i2c.onReadByte = () => i2c.completeRead(answer[at++])
    await board.run(7000)
    assert.deepEqual(glass(board), ["Temperature", "21.5ﾟC"], board.log.join("\n"))
  })
})
