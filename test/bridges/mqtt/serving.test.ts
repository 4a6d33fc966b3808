import assert from "node:assert/strict"
import { test } from "node:test"
import { eventually } from "../../support/command.js"
import { FULLY_WIRED, glass, makeBoard } from "../../support/rig.js"
import { MOSQUITTO, observe, serve, served, shows, startMosquitto, startRelay, topic } from "./support.js"

test("the screen and each row can be set, and the state follows the glass", MOSQUITTO, async (t) => {
  const { board, send, reports } = await served(t)
  await send("screen/set", "The washing machine has just finished")
  await reports("rows", ["The washing machine has", "just finished"])
  assert.deepEqual(glass(board), ["The washing machine has", "just finished"])
  await send("screen/set", "one\r\ntwo\n")
  await send("row/1/set", '{"bar": {bar 1}}')
  await reports("rows", ["one", '{"bar": {bar 1}}'])
  assert.deepEqual(glass(board), ["one", '{"bar": {bar 1}}'])
  await send("row/0/set", "")
  await reports("rows", ["", '{"bar": {bar 1}}'])
  await send("screen/set", "")
  await reports("rows", ["", ""])
  assert.deepEqual([glass(board), board.module.violations], [["", ""], []])
})

test(
  "a long row scrolls, markup is expanded on request, and the state has both as sent",
  MOSQUITTO,
  async (t) => {
    const { board, send, reports } = await served(t, FULLY_WIRED, { markup: true })
    const title = "A title that is much too long for one row"
    await send("row/0/set", title)
    await send("row/1/set", "CPU {bar 50%}")
    await reports("rows", [title, "CPU {bar 50%}"])
    await eventually(async () => (await board.run(200), assert.match(glass(board)[0], /^title that/)))
    assert.equal(glass(board)[1], `CPU ${"█".repeat(10)}`)
  },
)

test("the backlight takes a percentage, and on brings the last level back", MOSQUITTO, async (t) => {
  const { board, send, reports } = await served(t)
  for (const [payload, percent] of [
    ["40", 40],
    ["OFF", 0],
    ["on", 40],
    ["0.1%", 1],
    ["100 %\n", 100],
  ] as const) {
    await send("backlight/set", payload)
    await reports("backlight", percent)
    await board.run(100)
    assert.ok(Math.abs(board.backlight * 100 - percent) < 2, `${payload}: ${board.backlight}`)
  }
})

test("a board that shows its own screens keeps them until the first text", MOSQUITTO, async (t) => {
  const { board, user, send, reports } = await served(t, {
    module: "24x2",
    screens: [{ rows: ["Own", "screen"] }],
  })
  assert.deepEqual(user.json(topic(board, "state")), { rows: ["", ""], standalone: true })
  await shows(board, ["Own", "screen"])
  await send("row/1/set", "mine")
  await reports("standalone", false)
  assert.deepEqual(glass(board), ["", "mine"])
})

test("a bad message is answered on the error topic, and changes nothing", MOSQUITTO, async (t) => {
  const { board, bridge, user, send, reports } = await served(t, { module: "24x2" }, { markup: true })
  await send("row/0/set", "kept".padEnd(4096))
  for (const [rest, payload, message] of [
    ["row/2/set", "x", /rows count from 0 to 1/],
    ["row/0/set", "x".repeat(4097), /4097 bytes are over the limit of 4096/],
    ["screen/set", "{icon nothing}", /nothing/],
    ["backlight/set", "on", /No pin drives/],
    ["backlight/set", "off", /No pin drives/],
  ] as const) {
    await send(rest, payload)
    await eventually(() => assert.match(user.json(topic(board, "error")).message, message))
    assert.equal(user.json(topic(board, "error")).topic, topic(board, rest))
  }
  await send("row/1/set", "alive")
  await reports("rows", ["kept".padEnd(4096), "alive"])
  assert.deepEqual(glass(board), ["kept", "alive"])
  assert.equal(bridge.log.filter((line) => line.includes("No pin drives")).length, 1)
})

test("a flood ends with its last message on the glass", MOSQUITTO, async (t) => {
  const { board, send, reports } = await served(t)
  await Promise.all(Array.from({ length: 500 }, (_, count) => send(`row/${count % 2}/set`, String(count))))
  await reports("rows", ["498", "499"])
  assert.deepEqual(glass(board), ["498", "499"])
})

test(
  "a client that comes later finds the state, and Home Assistant's entities work",
  MOSQUITTO,
  async (t) => {
    const { broker, board, reports, send } = await served(t)
    await send("row/0/set", "Hello")
    await reports("rows", ["Hello", ""])
    const late = await observe(t, broker.url)
    await eventually(() => assert.equal(late.messages.filter(({ retained }) => retained).length, 9))
    assert.deepEqual(late.json(topic(board, "state")), {
      rows: ["Hello", ""],
      backlight: 100,
      standalone: false,
    })
    const { firmwareVersion, ...info } = late.json(topic(board, "info"))
    assert.deepEqual(info, {
      id: board.id,
      module: "24x2",
      columns: 24,
      rows: 2,
      rom: "A00",
      backlight: "dimmed",
    })

    const entities = ["notify/screen", "text/row-0", "text/row-1", "light/backlight"].map((entity) =>
      late.json(`homeassistant/${entity.replace("/", `/nibble-lcd-${board.id}/`)}/config`),
    )
    assert.equal(new Set(entities.map((entity) => entity.unique_id)).size, 4)
    for (const { availability_topic, device } of entities) {
      assert.equal(late.last(availability_topic), "online")
      assert.deepEqual([device.identifiers, device.sw_version], [[`nibble-lcd-${board.id}`], firmwareVersion])
    }
    const [screen, , row, light] = entities
    await late.send(screen.command_topic, "Notice")
    await late.send(row.command_topic, "From the row")
    await late.send(light.brightness_command_topic, String(light.brightness_scale / 4))
    await eventually(() => assert.equal(late.json(light.brightness_state_topic).backlight, 25))
    assert.deepEqual(late.json(row.state_topic).rows, ["Notice", "From the row"])
    assert.equal(row.value_template, "{{ value_json.rows[1][:255] }}")
    await late.send(light.command_topic, "OFF")
    await reports("backlight", 0)
  },
)

test("entities that the display no longer has are removed", MOSQUITTO, async (t) => {
  const { url } = await startMosquitto(t)
  const board = await makeBoard()
  const user = await observe(t, url)
  const entities = ["text", "light"].map(
    (kind) =>
      `homeassistant/${kind}/nibble-lcd-${board.id}/${kind === "text" ? "row-3" : "backlight"}/config`,
  )
  for (const entity of entities) await user.send(entity, "{}", true)
  serve(t, url, { ports: [board] })
  for (const entity of entities) await user.hears(entity, "")
})

test("a lost board is offline, and returns with what was sent meanwhile", MOSQUITTO, async (t) => {
  const { board, bridge, user, send, reports } = await served(t)
  await send("screen/set", "before\nold")
  await reports("rows", ["before", "old"])
  board.powerCycle()
  board.unplug()
  await user.hears(topic(board, "availability"), "offline")
  await send("row/1/set", "meanwhile")
  await send("backlight/set", "30")
  await board.run(10_000)
  assert.deepEqual(user.json(topic(board, "state")).rows, ["before", "old"])
  board.plugIn()
  await shows(board, ["before", "meanwhile"])
  await user.hears(topic(board, "availability"), "online")
  await reports("backlight", 30)
  assert.equal(bridge.log.filter((line) => line.startsWith("Serving")).length, 1)
})

test("a board that moves to another machine stays online when the first one stops", MOSQUITTO, async (t) => {
  const { broker, board, bridge, user, send } = await served(t)
  board.unplug()
  await user.hears(topic(board, "availability"), "offline")
  const moved = await makeBoard({ json: FULLY_WIRED, id: board.id })
  const second = serve(t, broker.url, { ports: [moved] })
  await user.hears(topic(board, "availability"), "online")
  await bridge.stop()
  await send("row/0/set", "moved")
  await shows(moved, ["moved", ""])
  const words = () =>
    user.messages.filter((message) => message.topic.endsWith("availability")).map(({ text }) => text)
  await eventually(() => assert.deepEqual(words().slice(-3), ["online", "offline", "online"]))
  await second.stop()
  await user.hears(topic(board, "availability"), "offline")
})

test("retained commands are shown at the start, and not again over newer ones", MOSQUITTO, async (t) => {
  const { url, port } = await startMosquitto(t)
  const board = await makeBoard()
  const user = await observe(t, url)
  await user.send(topic(board, "row/1/set"), "row", true)
  await user.send(topic(board, "screen/set"), "screen\ncovered", true)
  const relay = await startRelay(t, port)
  serve(t, relay.url, { ports: [board] })
  await shows(board, ["screen", "row"])
  await user.send(topic(board, "row/0/set"), "newer")
  await shows(board, ["newer", "row"])
  relay.cut()
  await user.hears(topic(board, "availability"), "offline")
  await user.send(topic(board, "row/1/set"), "missed", true)
  relay.mend()
  await shows(board, ["newer", "missed"])
})

test("20 displays are served apart, through a restart of the broker", MOSQUITTO, async (t) => {
  const broker = await startMosquitto(t)
  const boards = await Promise.all(Array.from({ length: 20 }, () => makeBoard()))
  boards.forEach((board, index) => (board.name = `sim${index}`))
  const bridge = serve(t, broker.url, { ports: boards })
  const before = await observe(t, broker.url)
  for (const board of boards) await before.hears(topic(board, "availability"), "online")
  for (const board of boards) await before.send(topic(board, "row/0/set"), board.name)
  for (const board of boards) await shows(board, [board.name, ""])

  await broker.stop()
  await broker.start()
  const after = await observe(t, broker.url)
  for (const board of boards) {
    await after.hears(topic(board, "availability"), "online")
    await eventually(() => assert.deepEqual(after.json(topic(board, "state")).rows, [board.name, ""]))
    await eventually(() => assert.ok(after.last(`homeassistant/text/nibble-lcd-${board.id}/row-0/config`)))
    await after.send(topic(board, "row/1/set"), board.id)
  }
  for (const board of boards) await shows(board, [board.name, board.id])
  await bridge.stop()
  for (const board of boards) await after.hears(topic(board, "availability"), "offline")
  assert.deepEqual(
    boards.flatMap((board) => [...board.panics, ...board.module.violations]),
    [],
  )
})

test("a broker that is down at the start is waited for", MOSQUITTO, async (t) => {
  const broker = await startMosquitto(t)
  await broker.stop()
  const board = await makeBoard()
  const { log } = serve(t, broker.url, { ports: [board] })
  await eventually(() => assert.match(log.join("\n"), /cannot be reached .*ECONNREFUSED/))
  await broker.start()
  await (await observe(t, broker.url)).hears(topic(board, "availability"), "online")
})

test("a broker that hangs does not keep the bridge from stopping", MOSQUITTO, async (t) => {
  const { broker, board, bridge, user } = await served(t)
  broker.child.kill("SIGSTOP")
  await bridge.stop()
  broker.child.kill("SIGCONT")
  await user.hears(topic(board, "availability"), "offline")
})
