import assert from "node:assert/strict"
import { test } from "node:test"
import { History } from "../../../src/bridges/mqtt/history.js"
import { topicsOf } from "../../../src/bridges/mqtt/topics.js"
import { connect } from "../../../src/host/index.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { userProgram } from "../../../src/tools/image/program.js"
import { eventually } from "../../support/command.js"
import { foreignClient, MESSAGE_REGISTER } from "../../support/foreign-client.js"
import { FULLY_WIRED, glass, makeBoard } from "../../support/rig.js"
import { MOSQUITTO, observe, retainedOn, serve, served, shows, topic } from "./support.js"

type Step = [rest: string, payload: string, retain?: boolean]
const RETAIN = true

async function asAnotherProgram(board: SimulatedBoard, text: string) {
  const lcd = await connect({ port: board })
  await lcd.setRow(1, text)
  await lcd.close()
}

const CASES: [name: string, live: Step[], whileAway: Step[], rows: string[]][] = [
  [
    "a screen after a retained row",
    [
      ["row/0", "ALARM", RETAIN],
      ["screen", "All clear"],
    ],
    [],
    ["All clear", ""],
  ],
  [
    "a retained screen after a retained row",
    [
      ["row/1", "ALARM", RETAIN],
      ["screen", "Clear", RETAIN],
    ],
    [],
    ["Clear", ""],
  ],
  [
    "a row after a retained row",
    [
      ["row/0", "old", RETAIN],
      ["row/0", "new"],
    ],
    [],
    ["new", ""],
  ],
  [
    "a screen after a retained screen",
    [
      ["screen", "old", RETAIN],
      ["screen", "new"],
    ],
    [],
    ["new", ""],
  ],
  [
    "a row after a retained screen",
    [
      ["screen", "a\nb", RETAIN],
      ["row/1", "new"],
    ],
    [],
    ["a", "new"],
  ],
  [
    "a screen during the absence",
    [["row/0", "ALARM", RETAIN]],
    [["screen", "All clear", RETAIN]],
    ["All clear", ""],
  ],
  [
    "a row during the absence",
    [
      ["row/0", "on", RETAIN],
      ["row/0", "off", RETAIN],
    ],
    [["row/0", "on", RETAIN]],
    ["on", ""],
  ],
]

for (const [name, live, whileAway, rows] of CASES) {
  test(`after restarts of bridge and board, the newest shows: ${name}`, MOSQUITTO, async (t) => {
    const { board, user, send, reports, restart } = await served(t)
    const sendAll = async (steps: Step[]) => {
      for (const [rest, payload, retain] of steps) await send(`${rest}/set`, payload, retain)
    }
    await sendAll(live)
    const [rest, payload] = live.at(-1)!
    await eventually(() => {
      const { commands, retained } = user.json(topic(board, "history"))
      assert.deepEqual([commands.at(-1).topic, commands.at(-1).text], [topic(board, `${rest}/set`), payload])
      assert.ok(rest === "screen" || Object.keys(retained).length > 0)
    })
    await restart(() => sendAll(whileAway))
    await reports("rows", rows)
    assert.deepEqual(glass(board), rows)
    await restart(() => board.powerCycle())
    await reports("rows", rows)
    assert.deepEqual(glass(board), rows)
  })
}

test("a screen deletes the retained rows, but not one that follows at once", MOSQUITTO, async (t) => {
  const { broker, board, send, reports, restart } = await served(t)
  await send("row/0/set", "ALARM", RETAIN)
  await send("row/1/set", "FIRE", RETAIN)
  await restart()
  await reports("rows", ["ALARM", "FIRE"])
  await Promise.all([send("screen/set", "All clear\ncovered"), send("row/1/set", "since noon", RETAIN)])
  await eventually(async () => {
    const retained = await retainedOn(t, broker.url)
    assert.deepEqual(
      [0, 1].map((row) => retained.get(topic(board, `row/${row}/set`))),
      [undefined, "since noon"],
    )
  })
  await send("backlight/set", "50")
  await reports("backlight", 50)
  assert.deepEqual(glass(board), ["All clear", "since noon"])
  await send("row/0/set", "")
  await shows(board, ["", "since noon"])
})

test(
  "a restart leaves another program's row, and shows no command that was deleted",
  MOSQUITTO,
  async (t) => {
    const { board, send, reports, restart } = await served(t)
    await send("screen/set", "mine\nmine too")
    await send("row/0/set", "kept", RETAIN)
    await reports("rows", ["kept", "mine too"])
    await restart(() => asAnotherProgram(board, "backup done"))
    await reports("rows", ["kept", "backup done"])
    await restart(async () => (await send("row/0/set", "", RETAIN), board.powerCycle()))
    await shows(board, ["mine", "mine too"])
  },
)

test("retained commands give the same result in any order, also from a broker's older data", () => {
  const topics = topicsOf("lcd", "id")
  const replays = [
    [topics.screen, "screen"],
    [topics.row(0), "row"],
  ]
  for (const order of [replays, replays.toReversed()]) {
    const history = new History(topics)
    const texts = () => history.inForce().map(({ text }) => text)
    history.open({}, true)
    for (const [topic, text] of order) history.replay(topic, text)
    assert.deepEqual(texts(), ["screen", "row"])

    const older = JSON.parse(JSON.stringify(history))
    history.hear(topics.screen, "newer")
    history.replay(topics.screen, "newer")
    history.noteRetained(topics.row(0), "")
    history.open(older, false)
    assert.deepEqual(
      order.flatMap(([topic, text]) => history.replay(topic, text)),
      [],
    )
    assert.deepEqual([texts(), history.outdatedRows()], [["newer"], [topics.row(0)]])
  }
})

test("a history that someone has overwritten is passed over", MOSQUITTO, async (t) => {
  const { board, send, restart } = await served(t)
  await send("row/0/set", "kept", RETAIN)
  const stranger = { topic: "elsewhere", text: "x", atMs: 0 }
  for (const junk of ["{", JSON.stringify({ commands: [null, 7, stranger], retained: "text" })]) {
    await restart(async () => (await send("history", junk, RETAIN), board.powerCycle()))
    await shows(board, ["kept", ""])
  }
})

test("the state follows what another program writes over a row", MOSQUITTO, async (t) => {
  const { board, send, reports } = await served(t)
  const title = "A title that is much too long for one row"
  await send("row/0/set", title)
  await reports("rows", [title, ""])
  const client = await foreignClient(board)
  client.set(MESSAGE_REGISTER, "Hello\nworld")
  await shows(board, ["Hello", "world"])
  await reports("rows", ["Hello", "world"])
})

test(
  "beside a program, a row that is in flight at a power cut is reported only once it shows",
  MOSQUITTO,
  async (t) => {
    const source = `import { gpio } from "@devicescript/core"
    import { startLcd } from "nibble-lcd/firmware"
    const pins = { rs: gpio(16), e: gpio(17), data: [gpio(18), gpio(19), gpio(20), gpio(21)] }
    const { lcd } = await startLcd({ columns: 24, rows: 2, pins })
    await lcd.write(0, 0, "program")`
    const { board, user, send, reports } = await served(
      t,
      { module: "24x2" },
      {},
      { program: userProgram(source, "vm") },
    )
    await send("row/1/set", "before")
    await reports("rows", ["program", "before"])
    board.module.onOperation = ({ kind, value }) => {
      if (kind !== "write" || value !== "X".charCodeAt(0)) return
      board.module.onOperation = undefined
      queueMicrotask(() => (board.powerCycle(), board.unplug()))
    }
    await send("row/1/set", "X in flight")
    await user.hears(topic(board, "availability"), "offline")
    assert.equal(user.json(topic(board, "state")).rows[1], "before")
    board.plugIn()
    await eventually(
      async () => (await board.run(200), assert.equal(user.last(topic(board, "availability")), "online")),
    )
    assert.equal(glass(board)[1], "X in flight")
    await reports("rows", glass(board))
  },
)

test("a command that never reached the board is shown by the next bridge", MOSQUITTO, async (t) => {
  const { board, user, send, reports, restart } = await served(t)
  await send("row/0/set", "shown")
  await reports("rows", ["shown", ""])
  board.unplug()
  await user.hears(topic(board, "availability"), "offline")
  await send("row/0/set", "waited")
  await restart(() => board.plugIn())
  await shows(board, ["waited", ""])
})

test("a row comes back to a restarted board that another program has reached first", MOSQUITTO, async (t) => {
  const { board, send, reports, restart } = await served(t)
  await send("row/0/set", "mine")
  await reports("rows", ["mine", ""])
  await restart(() => (board.powerCycle(), asAnotherProgram(board, "theirs")))
  await shows(board, ["mine", "theirs"])
})

test("a command outlives a broker that has lost its retained copy", MOSQUITTO, async (t) => {
  const { broker, board, bridge, send, reports } = await served(t)
  await send("row/0/set", "kept", RETAIN)
  await reports("rows", ["kept", ""])
  await broker.stop()
  await broker.start()
  // Not "online", which can be a message from before the restart that is sent again.
  const later = await observe(t, broker.url)
  await eventually(() => assert.match(later.last(topic(board, "history")) ?? "", /kept/))
  await bridge.stop()
  board.powerCycle()
  serve(t, broker.url, { ports: [board] })
  await shows(board, ["kept", ""])
})

test(
  "a bridge whose board is on another machine follows the commands for its return",
  MOSQUITTO,
  async (t) => {
    const { broker, board, user, send } = await served(t)
    board.unplug()
    await user.hears(topic(board, "availability"), "offline")
    const moved = await makeBoard({ json: FULLY_WIRED, id: board.id })
    const second = serve(t, broker.url, { ports: [moved] })
    await user.hears(topic(board, "availability"), "online")
    await send("row/0/set", "ALARM", RETAIN)
    await send("screen/set", "All clear")
    await user.hears(topic(board, "row/0/set"), "")
    await second.stop()
    board.plugIn()
    await shows(board, ["All clear", ""])
  },
)
