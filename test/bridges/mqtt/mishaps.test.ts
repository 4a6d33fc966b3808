import assert from "node:assert/strict"
import { test } from "node:test"
import { eventually, tempFolder } from "../../support/command.js"
import { dice, pick } from "../../support/dice.js"
import { FULL, FULLY_WIRED, glass, LONG, makeBoard } from "../../support/rig.js"
import { MOSQUITTO, observe, serve, startMosquitto, topic } from "./support.js"

const SEEDS = LONG ? 100 : FULL ? 4 : 1
const MISHAPS = FULL ? 12 : 6

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`screen and state have the newest commands after each mishap, seed ${seed}`, MOSQUITTO, async (t) => {
    const roll = dice(seed)
    const saving = seed % 2 ? [] : ["persistence true", `persistence_location ${tempFolder(t)}/`]
    const { url, start, ...first } = await startMosquitto(t, ["allow_anonymous true", ...saving])
    const board = await makeBoard({ json: FULLY_WIRED })
    let [broker, bridge, user] = [
      { stop: first.stop },
      serve(t, url, { ports: [board] }),
      await observe(t, url),
    ]
    const expected = { rows: ["", ""], backlight: 100, standalone: false }
    const story: string[] = []

    let count = 0
    const command = async (rest: string, retain: boolean) => {
      let text = `text ${++count}`
      if (rest === "screen") expected.rows = [text, ""]
      else if (rest === "backlight") text = String((expected.backlight = 1 + (count % 99)))
      else expected.rows[Number(rest.at(-1))] = text
      story.push(`${rest} ${text}${retain ? " retained" : ""}`)
      await user.send(topic(board, `${rest}/set`), text, retain)
    }
    const anyTopic = () => pick(roll, ["screen", "row/0", "row/1", "backlight"])
    const someCommands = async () => {
      for (let left = roll(4); left > 0; left--) await command(anyTopic(), roll(2) === 0)
    }
    const isOffline = () => user.hears(topic(board, "availability"), "offline")
    const stopBridge = async () => (await bridge.stop(), await isOffline())
    const startBridge = () => (bridge = serve(t, url, { ports: [board] }))
    const mishaps: Record<string, () => Promise<unknown>> = {
      "the bridge restarts": async () => {
        await stopBridge()
        if (roll(2)) await command(anyTopic(), true)
        startBridge()
      },
      "bridge and board restart": async () => (await stopBridge(), board.powerCycle(), startBridge()),
      "the board restarts": async () => {
        board.powerCycle()
        board.unplug()
        await isOffline()
        await someCommands()
        board.plugIn()
      },
      "the bridge restarts while the cable is out": async () => {
        board.unplug()
        await isOffline()
        await someCommands()
        await stopBridge()
        board.plugIn()
        startBridge()
      },
      "the broker restarts": async () => {
        await broker.stop()
        broker = await start()
        user = await observe(t, url)
        // A broker that has saved "online" says nothing of the bridge. Only that can take this back.
        await user.send(topic(board, "availability"), "offline", true)
        await eventually(() => {
          const words = user.messages.map(({ text }) => text)
          assert.ok(words.includes("offline") && words.lastIndexOf("online") > words.lastIndexOf("offline"))
        })
      },
    }
    const isTrue = () =>
      eventually(async () => {
        await board.run(200)
        const seen = [glass(board), user.json(topic(board, "state")), user.last(topic(board, "availability"))]
        assert.deepEqual(
          seen,
          [expected.rows, expected, "online"],
          `${JSON.stringify(seen)}\n${story.join("\n")}`,
        )
      })

    await user.hears(topic(board, "availability"), "online")
    await command("screen", false)
    for (let left = MISHAPS; left > 0; left--) {
      await someCommands()
      await isTrue()
      const [name, mishap] = pick(roll, Object.entries(mishaps))
      story.push(name)
      await mishap()
      await isTrue()
    }
  })
}
