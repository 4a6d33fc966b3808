import assert from "node:assert/strict"
import { test } from "node:test"
import { setTimeout as sleep } from "node:timers/promises"
import { eventually } from "../../support/command.js"
import { RELEASES } from "../../support/released.js"
import { glass, makeBoard } from "../../support/rig.js"
import { PANEL } from "../boards.js"
import { MOSQUITTO, retainedOn, serve, served, topic } from "./support.js"
import { slow } from "../../support/slow.js"

const UNSET = ["Hall   --C", "Door     --"]

test("values fill the board's own screens, and go stale", MOSQUITTO, async (t) => {
  const { board, user, send, complains, restart } = await served(t, PANEL, { staleMs: 30_000 })
  const entity = user.json(`homeassistant/text/nibble-lcd-${board.id}/value-front-2edoor/config`)
  await user.send(entity.command_topic, "open")
  await send("value/temp/set", " 21.5\n")
  await eventually(() => assert.deepEqual(glass(board), ["Hall 21.5C", "Door   open"]))
  assert.equal(user.json(topic(board, "state")).standalone, true)
  await send("value/front.door/set", "")
  await eventually(() => assert.deepEqual(glass(board), ["Hall 21.5C", UNSET[1]]))
  await board.run(30_000)
  assert.deepEqual(glass(board), UNSET)

  for (const [rest, payload, message] of [
    ["value/tmp/set", "1", /no value "tmp".*temp, front.door/],
    ["value/temp/set", '{"temperature": 1}', /JSON with value and perhaps forMs/],
    ["value/temp/set", '{"value": 1, "forMs": -1}', /forMs must be/],
    ["value/temp/set", "123456", /was cut/],
  ] as const) {
    await send(rest, payload)
    await complains(message)
  }

  await send("value/front.door/set", "shut", true)
  await send("value/temp/set", '{"value": -3, "forMs": 200}', true)
  await eventually(() => assert.equal(Object.keys(user.json(topic(board, "history")).retained).length, 2))
  await restart(() => (board.powerCycle(), sleep(200)))
  await eventually(() => assert.deepEqual(glass(board), [UNSET[0], "Door   shut"]))
})

test("an alert covers the screen for its time, and a retained one rings once", MOSQUITTO, async (t) => {
  const { board, user, send, reports, complains, restart } = await served(t, PANEL)
  await send("screen/set", "before")
  await reports("rows", ["before", ""])
  const entity = user.json(`homeassistant/notify/nibble-lcd-${board.id}/alert/config`)
  await user.send(entity.command_topic, '{"text": "DOORBELL", "forMs": 30000, "backlight": "flash"}', true)
  await reports("alert", true)
  await send("row/1/set", "beneath")
  await send("backlight/set", "50")
  await reports("backlight", 50)
  assert.deepEqual(
    [glass(board), user.json(topic(board, "state")).rows],
    [
      ["DOORBELL", ""],
      ["before", ""],
    ],
  )
  await board.run(30_000)
  await reports("rows", ["before", "beneath"])

  await restart()
  await send("row/1/set", "quiet")
  await reports("rows", ["before", "quiet"])
  assert.deepEqual(glass(board), ["before", "quiet"])

  await send("alert/set", "Parcel")
  await eventually(() => assert.deepEqual(glass(board), ["Parcel", ""]))
  await send("alert/set", "")
  await eventually(() => assert.deepEqual(glass(board), ["before", "quiet"]))
  await send("alert/set", '{"text": "x", "backlight": "red"}')
  await complains(/"on" or "flash", not "red"/)
})

test("each press is published once, unretained, as an event", MOSQUITTO, async (t) => {
  const { broker, board, user } = await served(t, PANEL)
  const names = ["up", "enter", "up"]
  for (const name of names) await board.press(name, { bounceMs: 5 })
  const entities = names.map((name) =>
    user.json(`homeassistant/event/nibble-lcd-${board.id}/key-${name}/config`),
  )
  await eventually(() => {
    const presses = user.messages.filter((message) => message.topic.startsWith(topic(board, "key/")))
    assert.deepEqual(
      presses.map(({ topic, text }) => [topic, JSON.parse(text).event_type]),
      entities.map(({ state_topic, event_types }) => [state_topic, ...event_types]),
    )
  })
  assert.equal((await retainedOn(t, broker.url)).has(topic(board, "key/up")), false)
})

test("the entities of values and keys go when the board is flashed without them", MOSQUITTO, async (t) => {
  const { broker, board, bridge, user } = await served(t, PANEL)
  const entities = async () =>
    [...(await retainedOn(t, broker.url)).keys()].filter((name) => /\/(value|key)-/.test(name))
  assert.equal((await entities()).length, 6)
  await bridge.stop()
  await user.hears(topic(board, "availability"), "offline")
  serve(t, broker.url, { ports: [await makeBoard({ id: board.id })] })
  await user.hears(topic(board, "availability"), "online")
  assert.deepEqual(await entities(), [])
})

const [first] = RELEASES
test(
  "the first firmware takes text, and answers values and alerts with the remedy",
  slow({ skip: MOSQUITTO.skip || first.needed.skip }),
  async (t) => {
    const json = { module: "24x2" }
    const { broker, board, send, reports, problems } = await served(
      t,
      json,
      {},
      { program: await first.firmware(json, "vm") },
    )
    await send("alert/set", "DOORBELL")
    await send("value/temp/set", "21")
    await send("row/0/set", "text")
    await reports("rows", ["text", ""])
    assert.deepEqual(
      problems().map(({ code, message }) => [code, message.includes("lcd flash")]),
      Array(2).fill(["unsupported", true]),
    )
    assert.equal(
      (await retainedOn(t, broker.url)).has(`homeassistant/notify/nibble-lcd-${board.id}/alert/config`),
      false,
    )
  },
)
