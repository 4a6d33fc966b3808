import assert from "node:assert/strict"
import { once } from "node:events"
import { describe, it } from "node:test"
import { connect, type Endpoint, LcdError } from "../../../src/host/index.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { type Dice, dice, pick } from "../../support/dice.js"
import { FULL, dots, FULLY_WIRED, glass, LONG, MACHINES, makeBoard, rig } from "../../support/rig.js"

const CALL_LIMIT_MS = 5000
const LOG_LINE = Buffer.from("I (1234) wifi: log text \xfe among frames\r\n", "latin1")

type Damage = (bytes: Uint8Array, roll: Dice) => Uint8Array[]

const DAMAGES: Record<string, Damage> = {
  dropped: () => [],
  repeated: (bytes) => [bytes, bytes],
  cut: (bytes, roll) => [bytes.subarray(0, roll(bytes.length))],
  corrupted: (bytes, roll, at = roll(bytes.length)) => [bytes.with(at, bytes[at] ^ (1 + roll(255)))],
  "log text": (bytes, roll, at = roll(bytes.length)) => [bytes.subarray(0, at), LOG_LINE, bytes.subarray(at)],
}

/** A cable on which `meddle` decides what becomes of each piece, either way. */
function cable(board: SimulatedBoard, meddle: (bytes: Uint8Array) => Uint8Array[]): Endpoint {
  return {
    name: "cable",
    clock: board.clock,
    open: async (listener) => {
      const port = await board.open({
        data: (bytes) => meddle(bytes).forEach((piece) => listener.data(piece)),
        lost: () => listener.lost(),
      })
      return {
        write: (bytes) => meddle(bytes).forEach((piece) => port.write(piece)),
        close: () => port.close(),
      }
    },
  }
}

describe("a faulty link", () => {
  const faults = LONG ? 10_000 : FULL ? 1000 : 300
  it(`through ${faults} faults, each call is on the glass or rejects with a typed error in time`, async (t) => {
    const roll = dice(2040)
    const board = await makeBoard({ json: FULLY_WIRED })
    const counts: Record<string, number> = {}
    const count = (what: string) => (counts[what] = (counts[what] ?? 0) + 1)
    let inflicted = 0
    const OUTAGES = {
      "cable pulled": () => (
        board.unplug(),
        board.clock.after(pick(roll, [10, 500, 7000]), () => board.plugIn(), true)
      ),
      restart: () => board.reset(),
      "power cut": () => board.powerCycle(),
    }
    const port = cable(board, (bytes) => {
      if (inflicted >= faults || board.nowNs < 1.5e9 || roll(8)) return [bytes]
      inflicted++
      if (roll(12) === 0) {
        const [name, outage] = pick(roll, Object.entries(OUTAGES))
        count(name)
        board.clock.after(roll(12), outage)
        return [bytes]
      }
      const [name, damage] = pick(roll, Object.entries(DAMAGES))
      count(name)
      return damage(bytes, roll)
    })
    const lcd = await connect({ port })

    let [calls, rejected, slowestMs] = [0, 0, 0]
    while (inflicted < faults) {
      const text = `call ${calls++} ${"#".repeat(roll(12))}`.trimEnd()
      const startNs = board.nowNs
      const outages = () =>
        Object.keys(OUTAGES)
          .map((name) => counts[name])
          .join()
      const before = outages()
      const error = await (roll(4) ? lcd.show([text, "Ä"]) : lcd.show(text).then(() => lcd.read())).then(
        () => {},
        (error) => error,
      )
      slowestMs = Math.max(slowestMs, (board.nowNs - startNs) / 1e6)
      if (error) {
        assert.ok(error instanceof LcdError && ["timeout", "disconnected"].includes(error.code), error)
        rejected++
      } else if (outages() === before) assert.equal(glass(board)[0], text)
      if (outages() !== before) await board.run(12)
    }
    await board.run(12_000)
    await lcd.show("the end")
    await lcd.close()
    assert.deepEqual([glass(board), board.panics], [["the end", ""], []])
    assert.ok(slowestMs <= 2 * CALL_LIMIT_MS + 50, `${slowestMs} ms`)
    assert.ok(rejected < calls / 10)
    t.diagnostic(
      `${JSON.stringify(counts)}; ${calls} calls, ${rejected} rejected, the slowest ${Math.round(slowestMs)} ms`,
    )
  })

  it("never applies raw data twice, however often it is sent again", async () => {
    const roll = dice(44780)
    const board = await makeBoard()
    const port = cable(board, (bytes) =>
      board.nowNs < 1.5e9 || roll(6) ? [bytes] : pick(roll, Object.values(DAMAGES))(bytes, roll),
    )
    const lcd = await connect({ port })
    await board.run(1500)
    await lcd.clear()
    for (const letter of "abcdefghijklmnopqrstuvwx") await lcd.data(Buffer.from(letter))
    await lcd.close()
    assert.deepEqual(glass(board), ["abcdefghijklmnopqrstuvwx", ""])
  })

  it("rejects with a timeout that names the cause, and shows the newest text when the board is back", async (t) => {
    const { board, lcd } = await rig(t)
    await lcd.show("old")
    board.unplug()
    const startNs = board.nowNs
    await assert.rejects(lcd.show("new"), { code: "timeout", message: /5 s.*not plugged in/ })
    assert.equal(Math.round((board.nowNs - startNs) / 1e6), CALL_LIMIT_MS)
    board.plugIn()
    await board.run(1500)
    assert.deepEqual(glass(board), ["new", ""])
  })

  it("keeps the newest text also when calls time out behind a full window or a save", async (t) => {
    const board = await makeBoard()
    let isStalled = false
    const lcd = await connect({ port: cable(board, (bytes) => (isStalled ? [] : [bytes])), timeoutMs: 500 })
    t.after(() => lcd.close())
    isStalled = true
    await Promise.allSettled([...[1, 2, 3, 4, 5, 6].map((count) => lcd.show(`n${count}`)), board.run(800)])
    isStalled = false
    await board.run(500)
    assert.equal(glass(board)[0], "n6")

    board.unplug()
    await Promise.allSettled([lcd.save(), lcd.show("new")])
    board.plugIn()
    await board.run(1500)
    assert.equal(glass(board)[0], "new")
  })

  it("does not leave old text up when the text after it was held, and never arrived", async (t) => {
    const board = await makeBoard()
    const lcd = await connect({
      port: cable(board, (bytes) => (Buffer.from(bytes).includes("ALARM") ? [] : [bytes])),
    })
    t.after(() => lcd.close())
    await lcd.show("all OK")
    const alarm = assert.rejects(lcd.show("ALARM", { forMs: 1000 }), { code: "timeout" })
    board.unplug()
    await board.run(1500)
    board.plugIn()
    await alarm
    assert.equal(glass(board)[0], "nibble-lcd")
  })

  it("hands the display back even if a hold runs out between the packets of one update", async (t) => {
    const board = await makeBoard()
    let dropsLeft = 0
    const isSecondRow = (bytes) => Buffer.from(bytes).includes("bbbb")
    const lcd = await connect({
      port: cable(board, (bytes) => (isSecondRow(bytes) && dropsLeft-- > 0 ? [] : [bytes])),
    })
    t.after(() => lcd.close())
    dropsLeft = 3
    await lcd.show(["a".repeat(190), "b".repeat(190)], { overflow: "scroll", forMs: 200 })
    await board.run(1000)
    assert.deepEqual([dropsLeft < 0, glass(board)], [true, ["nibble-lcd", "24x2 ready"]])
  })

  it("without reconnecting, rejects at once", async (t) => {
    const { board, lcd } = await rig(t, { connect: { reconnect: false } })
    const inFlight = lcd.show("cut off")
    board.unplug()
    await assert.rejects(inFlight, { code: "disconnected" })
    await assert.rejects(lcd.show("later"), { code: "disconnected" })
  })

  it("sends nothing while it is idle", async () => {
    const board = await makeBoard()
    let written = 0
    const counting: Endpoint = {
      ...board.shared(),
      open: async (listener) => {
        const port = await board.open(listener)
        return { ...port, write: (bytes) => ((written += bytes.length), port.write(bytes)) }
      },
    }
    const lcd = await connect({ port: counting })
    await lcd.show("same")
    const before = written
    await board.run(20_000)
    await lcd.close()
    assert.equal(written, before)
  })
})

for (const { kind, name, options } of MACHINES) {
  describe(`a long-lived client ${name}`, options, () => {
    for (const outage of ["powerCycle", "reset"] as const) {
      it(`restores text, glyphs and backlight unasked after a ${outage}`, async (t) => {
        const { board, lcd } = await rig(t, { kind, json: FULLY_WIRED, faults: true })
        await lcd.defineGlyph(4, "#.#.#")
        await lcd.show(["Größe \x04", "second"])
        await lcd.backlight(0.25)
        await board.run(200)
        const before = dots(board)
        const events = Promise.all([once(lcd, "disconnect"), once(lcd, "reconnect")])
        board[outage]()
        await board.run(5000)
        assert.deepEqual(dots(board), before)
        assert.ok(Math.abs(board.backlight - 0.25) < 0.003)
        await events
      })
    }
  })
}
