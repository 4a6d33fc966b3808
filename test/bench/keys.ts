import assert from "node:assert/strict"
import { connect } from "../../src/host/index.js"
import { dice } from "../support/dice.js"
import { makeBoard } from "../support/rig.js"
import { changingScreens } from "../support/screens.js"
import { type Figures, median } from "./measure.js"

const PRESSES = 60
const IN_FLIGHT = 8

/** Emulated time from a contact's closing to the library's event, at seeded moments. */
export async function measureKeys(json: object): Promise<Figures> {
  const board = await makeBoard({ kind: "pico", json: { ...json, pins: { keys: { up: 10 } } } })
  const lcd = await connect({ port: board })
  const roll = dice(50)
  let delaysMs: number[] = []
  let pressedNs = 0
  lcd.on("key", ({ down }) => down && delaysMs.push((board.nowNs - pressedNs) / 1e6))
  const press = async (): Promise<number[]> => {
    delaysMs = []
    for (let turn = 0; turn < PRESSES; turn++) {
      await board.run(roll(1000) / 10)
      pressedNs = board.nowNs
      await board.press("up", { bounceMs: 2 })
    }
    assert.equal(delaysMs.length, PRESSES)
    return delaysMs
  }

  const idle = await press()
  const screens = changingScreens(lcd.columns, lcd.rows)
  let isFlooding = true
  const flood = Array.from({ length: IN_FLIGHT }, async () => {
    while (isFlooding) await lcd.show(screens.next().value)
  })
  const busy = await press()
  isFlooding = false
  await Promise.all(flood)
  await lcd.close()
  return {
    "Idle, median, ms": median(idle),
    "Idle, worst, ms": Math.max(...idle),
    "In a flood of updates, median, ms": median(busy),
    "In a flood of updates, worst, ms": Math.max(...busy),
  }
}
