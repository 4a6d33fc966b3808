import assert from "node:assert/strict"
import { test } from "node:test"
import { MatrixOrbitalBridge } from "../../src/bridges/matrix-orbital/bridge.js"
import { eventually } from "../support/command.js"
import { dots, glass, rig } from "../support/rig.js"
import { BACKPACK, LARGE } from "./boards.js"
import { bytes, defineGlyph, goTo } from "./matrix-orbital/support.js"
import { MOSQUITTO, served, shows, topic } from "./mqtt/support.js"

test("MQTT reaches all rows of a 40x4, and reports both halves as sent", MOSQUITTO, async (t) => {
  const { board, user, send, reports } = await served(t, LARGE, { markup: true })
  const rows = [
    "Zażółć {icon bell}",
    "second",
    "Привет {icon heart}",
    `A long row ${"that scrolls ".repeat(4)}.`,
  ]
  await send("screen/set", rows.join("\n"))
  await reports("rows", rows)
  await user.send(user.json(`homeassistant/text/nibble-lcd-${board.id}/row-3/config`).command_topic, "last")
  await reports("rows", rows.with(3, "last"))
  assert.deepEqual([glass(board)[1], glass(board)[3], board.module.violations], ["second", "last", []])
})

test("a Matrix Orbital client has its eight glyphs on both halves of a 40x4", async (t) => {
  const { board, lcd } = await rig(t, { json: LARGE })
  const replies: number[] = []
  const bridge = new MatrixOrbitalBridge(lcd, {
    reply: (answer) => replies.push(...answer),
    warn: assert.fail,
  })
  const slots = [0, 1, 2, 3, 4, 5, 6, 7]
  const shapes = slots.map((slot) => Array(8).fill(slot + 1))
  bridge.receive(
    bytes([0xfe, 0x37], ...slots.map((slot) => defineGlyph(slot, shapes[slot])), slots, goTo(33, 4), slots),
  )
  await bridge.close()
  assert.deepEqual([dots(board)[0].slice(0, 8), dots(board)[3].slice(32), replies], [shapes, shapes, [0x0a]])
})

test(
  "MQTT is offline while the backpack is missing, and shows the newest text after",
  MOSQUITTO,
  async (t) => {
    const { board, user, send, reports, problems } = await served(t, BACKPACK)
    await send("screen/set", "before")
    await reports("rows", ["before", ""])
    board.backpack!.unplug()
    await send("row/0/set", "lost")
    await user.hears(topic(board, "availability"), "offline")
    await send("row/0/set", "newest")
    await board.run(3000)
    assert.deepEqual(user.json(topic(board, "state")).rows, ["before", ""])
    board.backpack!.plugIn()
    await shows(board, ["newest", ""])
    await user.hears(topic(board, "availability"), "online")
    await reports("rows", ["newest", ""])
    assert.deepEqual(
      problems().map(({ code }) => code),
      ["wiring"],
    )
  },
)

test("the Matrix Orbital bridge warns once of a missing backpack, and catches up", async (t) => {
  const { board, lcd } = await rig(t, { json: BACKPACK })
  const warnings: string[] = []
  const bridge = new MatrixOrbitalBridge(lcd, { reply: () => {}, warn: (message) => warnings.push(message) })
  board.backpack!.unplug()
  for (const text of ["one", "two", "six"]) {
    bridge.receive(bytes(goTo(1, 1), text))
    await bridge.settled()
  }
  board.backpack!.plugIn()
  await eventually(async () => (await board.run(200), assert.deepEqual(glass(board), ["six", ""])))
  await bridge.close()
  assert.deepEqual(
    warnings.map((warning) => /No backpack answers/.test(warning)),
    [true],
  )
})
