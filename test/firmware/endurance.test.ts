import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import type { VmMachine } from "../../src/sim/vm/machine.js"
import { boardRunning } from "../programs/support.js"
import { foreignClient } from "../support/foreign-client.js"
import { glass, LONG, makeBoard, needsPico } from "../support/rig.js"
import { liveHeapBytes } from "../support/screens.js"
import { slow } from "../support/slow.js"

const MINUTE_MS = 60_000
const MOVING = {
  module: "24x2",
  screens: [
    { rows: [{ text: "A marquee that is longer than its row, with Ä and €", marquee: true }, "up {uptime}"] },
  ],
}

async function stepsIn(board, durationMs: number): Promise<number> {
  const seen = new Set()
  for (let waitedMs = 0; waitedMs < durationMs; waitedMs += 50) {
    seen.add(glass(board)[0])
    await board.run(50)
  }
  return seen.size - 1
}

describe("a board that is left alone", () => {
  const minutes = LONG ? 24 * 60 : 20
  it(`runs a marquee and repair for ${minutes} minutes with no panic, no violation and a flat heap`, async (t) => {
    const board = await makeBoard({ json: MOVING })
    const heap = () => liveHeapBytes(board, () => board.run(MINUTE_MS / 2))
    await board.run(MINUTE_MS / 2)
    const before = await heap()
    await board.run((minutes - 1) * MINUTE_MS)
    assert.match(glass(board)[1], LONG ? /^up +(1d 00h|23:59:59)$/ : /^up 00:(20:00|19:59)$/)
    const after = await heap()
    assert.ok((await stepsIn(board, 3000)) >= 9)
    assert.deepEqual([board.panics, board.module.violations], [[], []])
    assert.ok(after < before + 256, `from ${before} to ${after} bytes`)
    t.diagnostic(`heap from ${before} to ${after} bytes`)
  })

  it("passes the wrap of the runtime's clock at 49.7 days, with or without a busy host", slow(), async () => {
    for (const isBusy of [false, true]) {
      const board = await makeBoard({ json: MOVING })
      await board.run(2000)
      ;(board.machine as VmMachine).skipTo(2 ** 32 - 3000)
      const lcd = await connect({ port: board })
      lcd.on("disconnect", assert.fail)
      for (const endNs = board.nowNs + 5e9; board.nowNs < endNs;)
        await (isBusy ? lcd.show(`${board.nowNs}`) : board.run(100))
      await lcd.release()
      await lcd.close()
      assert.equal(glass(board)[1], "up  49d 17h")
      assert.ok((await stepsIn(board, 3000)) >= 9)

      let announcements = 0
      const { connection, own } = await foreignClient(board)
      connection.listen({
        packet: (packet) => (announcements += Number(packet.deviceIdentifier === own.deviceId)),
        ended: () => {},
      })
      await board.run(2100)
      assert.ok(announcements >= 4, `${announcements} announcements`)
      assert.deepEqual([board.panics, board.module.violations], [[], []])
    }
  })
})

describe("an emulated Pico with no host", needsPico, () => {
  const minutes = LONG ? 10 : 1
  it(`is still at its timed work after ${minutes} min`, async () => {
    const board = await makeBoard({ kind: "pico", json: MOVING, usbHost: false })
    await board.run(minutes * MINUTE_MS + 500)
    assert.match(glass(board)[1], new RegExp(`^up 00:0?${minutes}:00$`))
    assert.ok((await stepsIn(board, 3000)) >= 9)
    assert.deepEqual(board.module.violations, [])
  })

  // Whether the runtime loses its alarm depends on how timers fall, and these two bring it about within seconds.
  it("would stop without its heartbeat", async () => {
    const movesOn = async (keepAwake: boolean) => {
      const source = `import { startLcd } from "nibble-lcd/firmware"
        const { lcd } = await startLcd({ keepAwake: ${keepAwake}, repair: false })
        let count = 0
        setInterval(() => { count++ }, 33)
        setInterval(async () => { await lcd.write(0, 0, "" + count) }, 100)`
      const board = await boardRunning(source, "pico", { module: "24x2" }, { usbHost: false })
      await board.run(20_000)
      const [before] = glass(board)
      await board.run(1000)
      assert.match(before, /^\d+$/)
      return glass(board)[0] !== before
    }
    assert.deepEqual([await movesOn(false), await movesOn(true)], [false, true])
  })
})
