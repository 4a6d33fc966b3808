import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect, type Display } from "../../../src/host/index.js"
import { cable } from "../../support/cable.js"
import { dice, pick } from "../../support/dice.js"
import { PANEL } from "../../support/panel.js"
import { FULL, MACHINES, makeBoard, rig } from "../../support/rig.js"
import { changingScreens } from "../../support/screens.js"
import { replug, until } from "../../support/watch.js"

/** "up" for a press, and "/up" for its end. */
function listen(lcd: Display): string[] {
  const events: string[] = []
  lcd.on("key", ({ name, down }) => events.push(down ? name : `/${name}`))
  return events
}

describe("keys", () => {
  for (const { kind, name, options } of MACHINES.filter(({ kind }) => FULL || kind === "vm")) {
    it(
      `come once and in order despite bounce, lost frames and a flood of updates, ${name}`,
      options,
      async (t) => {
        const board = await makeBoard({ kind, json: PANEL })
        const roll = dice(13)
        const port = cable(board, (bytes) => (roll(5) ? [bytes] : pick(roll, [[], [bytes, bytes]])))
        const lcd = await connect({ port })
        t.after(() => lcd.close())
        const events = listen(lcd)
        const presses = Array.from({ length: kind === "vm" ? 20 : 6 }, () => pick(roll, lcd.info.keys))
        const screens = changingScreens(20, 4)
        const updates = []
        for (const key of presses) {
          for (let turn = 0; turn < 6; turn++) updates.push(lcd.show(screens.next().value))
          await board.press(key, { bounceMs: roll(15), holdMs: 40 })
        }
        await Promise.all([...updates, board.run(1000)])
        assert.deepEqual(
          events,
          presses.flatMap((key) => [key, `/${key}`]),
        )
      },
    )
  }

  it("that overlap are each reported", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    const events = listen(lcd)
    board.setKey("up", true)
    await board.run(50)
    await board.press("button")
    board.setKey("up", false)
    await board.run(100)
    assert.deepEqual(events, ["up", "button", "/button", "/up"])
  })

  it("from before connect() are dropped, and those from an outage come after it", async (t) => {
    const board = await makeBoard({ json: PANEL })
    await board.run(1500)
    await board.press("up")
    const lcd = await connect({ port: board })
    t.after(() => lcd.close())
    const events = listen(lcd)
    board.unplug()
    await board.press("down")
    await replug(board, lcd)
    assert.deepEqual(events, ["down", "/down"])
  })

  it("go on after a power cut, which ends a press that was held", async (t) => {
    const { board, lcd } = await rig(t, { json: PANEL })
    const events = listen(lcd)
    await board.press("down")
    board.setKey("up", true)
    await until(board, () => events.includes("up"))
    board.powerCycle()
    board.setKey("up", false)
    await replug(board, lcd)
    await board.press("up")
    assert.deepEqual(events, ["down", "/down", "up", "/up", "up", "/up"])
  })
})
