import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { isDeepStrictEqual } from "node:util"
import type { SimulatedBoard } from "../../src/sim/index.js"
import { type Dice, dice, pick } from "../support/dice.js"
import { afterNextRepair, untilQuiet } from "../support/repair.js"
import {
  BACKPACK_TYPES,
  dots,
  EIGHT_BIT,
  FULL,
  glass,
  LONG,
  MACHINES,
  record,
  rig,
  TWO_HALVES,
} from "../support/rig.js"

const LIMIT_MS = 2000
const ROWS = ["Größe: 25°C ЖЯ €", "0 1 ready"]

/** All that a repair must bring back, on the glass or not. */
function held({ module }: SimulatedBoard) {
  return {
    ...module.state(),
    violations: undefined,
    ddram: module.controllers.map(({ ddram }) => [0x00, 0x40].map((line) => ddram.slice(line, line + 40))),
  }
}

/** Half the time at a random moment, which is mostly an idle one; else at a random edge, as between two nibbles. */
async function strike(board: SimulatedBoard, roll: Dice, glitch: (timeNs: number) => void): Promise<number> {
  const { module } = board
  await board.run(1 + roll(1700))
  let struckNs = 0
  if (roll(2)) glitch((struckNs = board.nowNs))
  let edges = roll(1500)
  module.onEdge = (timeNs) => {
    if (struckNs || edges-- > 0) return
    glitch((struckNs = timeNs))
  }
  while (!struckNs) await board.run(5)
  module.onEdge = undefined
  return struckNs
}

/** `half` is the controller that is hit. */
const GLITCHES: Record<string, (board: SimulatedBoard, roll: Dice, half: number) => Promise<number>> = {
  "a stray pulse": (board, roll, half) =>
    strike(board, roll, (timeNs) => board.module.strayPulse(timeNs, half)),
  "a missed pulse": async (board, roll, half) => {
    await strike(board, roll, () => board.module.missNextPulse(half))
    // The fault is the pulse that is then missed.
    for (const pulses = board.module.enablePulses; board.module.enablePulses === pulses;) await board.run(2)
    return board.nowNs - 2e6
  },
  "a changed DDRAM byte": (board, roll, half) =>
    strike(board, roll, () => board.module.corrupt("ddram", roll(2) * 0x40 + roll(40), roll(256), half)),
  "a changed CGRAM byte": (board, roll, half) =>
    strike(board, roll, () => board.module.corrupt("cgram", roll(64), roll(256), half)),
  "a power cut": async (board, roll) => {
    await strike(board, roll, () => {})
    board.module.powerOff(board.nowNs)
    await board.run(1 + roll(500))
    board.module.powerOn(board.nowNs)
    return board.nowNs
  },
}

/**
 * From the fault until the module was last wrong, watching for longer than the limit. It must be wrong twice
 * running, since a single look can fall within the reset by instruction of a later cycle.
 */
async function repairMs(board: SimulatedBoard, faultNs: number, isRight: () => boolean): Promise<number> {
  let [rightSinceNs, wrongLooks] = [faultNs, 0]
  while (board.nowNs - faultNs < (LIMIT_MS + 200) * 1e6) {
    wrongLooks = isRight() ? 0 : wrongLooks + 1
    await board.run(10)
    if (wrongLooks > 1) rightSinceNs = board.nowNs
  }
  return (rightSinceNs - faultNs) / 1e6
}

for (const { kind, name, options } of MACHINES) {
  describe(`self-repair ${name}`, options, () => {
    const count = kind === "vm" ? (LONG ? 1000 : FULL ? 100 : 20) : LONG ? 100 : 10
    const RUNS = [
      { what: "a 4-bit bus", json: { module: "24x2" }, count },
      { what: "an 8-bit bus", json: { module: "24x2", pins: { data: EIGHT_BIT } }, count: count / 5 },
      {
        what: "a 4-bit bus with a host that keeps writing",
        json: { module: "24x2" },
        count: count / 5,
        busy: true,
      },
      { what: "a 40x4", json: TWO_HALVES, count: count / 5 },
      ...BACKPACK_TYPES.slice(0, FULL ? undefined : 1).map((backpack) => ({
        what: `a ${backpack} backpack`,
        json: { module: "24x2", backpack },
        count: count / 5,
      })),
    ]
    for (const { what, json, count, busy } of RUNS) {
      it(`mends ${count} glitches at random moments within 2 s each, on ${what}`, async (t) => {
        const roll = dice(1602)
        const { board, lcd } = await rig(t, { kind, json, faults: true })
        await lcd.show([...ROWS, ...ROWS.toReversed()].slice(0, lcd.rows))
        await lcd.cursor({ row: 1, column: 12, blink: true })
        const withoutTicker = () => dots(board).map((row) => row.slice(0, 20))
        const [rightDots, rightState] = [withoutTicker(), held(board)]
        let ticking = busy
        const ticker = (async () => {
          for (let tick = 0; ticking; tick++) await lcd.show([ROWS[0].padEnd(20) + `${tick % 1000}`, ROWS[1]])
        })()
        t.after(() => void (ticking = false))
        let looksWithoutCursor = 0
        const isRight = () => {
          const { display, blink, lines } = board.module.state()
          // The cursor is hidden whenever the bus writes elsewhere.
          looksWithoutCursor = blink ? 0 : looksWithoutCursor + 1
          const hasModes = display && lines === 2 && looksWithoutCursor < 10
          return hasModes && isDeepStrictEqual(withoutTicker(), rightDots)
        }

        let [worstMs, visible] = [0, 0]
        for (let glitch = 0; glitch < count; glitch++) {
          const [kind, inflict] = pick(roll, Object.entries(GLITCHES))
          const half = glitch % board.module.controllers.length
          const tookMs = await repairMs(board, await inflict(board, roll, half), isRight)
          assert.ok(tookMs <= LIMIT_MS, `glitch ${glitch}, ${kind}: ${tookMs} ms`)
          worstMs = Math.max(worstMs, tookMs)
          visible += Number(tookMs > 0)
          if (busy) continue
          await untilQuiet(board)
          assert.deepEqual(held(board), rightState, `glitch ${glitch}, ${kind}`)
        }
        ticking = false
        await ticker
        assert.ok(visible > 0, "no glitch did any harm")
        t.diagnostic(
          `${count} glitches, ${visible} seen on the glass, the worst mended in ${Math.round(worstMs)} ms`,
        )
      })
    }

    it("brings text and glyphs back after one stray pulse and one flipped CGRAM byte", async (t) => {
      const { board, lcd, module } = await rig(t, { kind, faults: true })
      await lcd.show("Ärger")
      module.strayPulse(board.nowNs + 1000)
      module.corrupt("cgram", 2, module.cgram[2] ^ 0x1f)
      await lcd.show("Ärger vorbei")
      assert.notEqual(glass(board)[0], "⓪rger vorbei")
      await board.run(LIMIT_MS)
      assert.deepEqual([glass(board), module.cgram[2]], [["⓪rger vorbei", ""], 0x0e])
    })

    it("uses no Clear, and changes nothing on a sound module", async (t) => {
      const { board, lcd, module } = await rig(t, { kind })
      await lcd.show(ROWS)
      const memories = () => [[...module.ddram], [...module.cgram], module.state().display]
      const before = memories()
      const values: number[] = []
      module.onOperation = ({ kind, value }) => {
        if (kind === "instruction") values.push(value)
        assert.deepEqual(memories(), before)
      }
      await afterNextRepair(board)
      assert.ok(values.includes(0x02) && !values.includes(0x01))
    })

    it("can be switched off, in the configuration or by a call", async (t) => {
      const { board, lcd } = await rig(t, { kind, json: { module: "24x2", repair: false } })
      const operations = record(board)
      await board.run(4000)
      assert.deepEqual(operations, [])
      await lcd.setRepair(true)
      await afterNextRepair(board)
      await lcd.setRepair(false)
      operations.length = 0
      await board.run(4000)
      assert.deepEqual(operations, [])
    })

    it("keeps both lines on throughout, on an 8-bit bus", async (t) => {
      const { board, module } = await rig(t, { kind, json: { module: "24x2", pins: { data: EIGHT_BIT } } })
      const lines = new Set()
      module.onOperation = () => lines.add(module.state().lines)
      await afterNextRepair(board)
      assert.deepEqual([...lines], [2])
    })
  })
}
