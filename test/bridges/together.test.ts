import assert from "node:assert/strict"
import { join } from "node:path"
import { test } from "node:test"
import { servePty } from "../../src/sim/index.js"
import { eventually, runLcd, startLcd, tempFolder } from "../support/command.js"
import { needs } from "../support/programs.js"
import { FULL, glass, makeBoard } from "../support/rig.js"
import { PANEL } from "./boards.js"
import { startLcdd } from "./matrix-orbital/support.js"
import { observe, startMosquitto } from "./mqtt/support.js"

const skip = needs("socat", "LCDd", "mosquitto").skip || (!FULL && "needs NIBBLE_LCD_FULL")

test("LCDd, MQTT and a loop of alerts share one board, and keys walk LCDd's menu", { skip }, async (t) => {
  const board = await makeBoard({ json: { ...PANEL, module: "20x4" } })
  board.startRealTime()
  const folder = tempFolder(t)
  const pty = await servePty(board, join(folder, "board"))
  const port = ["--port", pty.address]
  const { url } = await startMosquitto(t)
  const user = await observe(t, url)
  const base = `nibble-lcd/${board.id}`

  const bridge = startLcd(t, ["bridge", ...port, "--pty", join(folder, "lcd")])
  const [, settings] = await bridge.printed(/# For LCDd.conf\n([^]*)# For lcd4linux.conf[^]*Ctrl-C/)
  const mqtt = startLcd(t, ["mqtt", url, ...port])
  const lcdd = await startLcdd(t, settings.replace("Size=20x4", "Size=20x3").split("\n"))
  t.after(() => (board.stopRealTime(), pty.close()))
  const sees = (pattern: RegExp) => eventually(() => assert.match(glass(board).join("\n"), pattern))
  await sees(/LCDproc Server/)
  await user.hears(`${base}/availability`, "online")
  await user.send(`${base}/row/3/set`, "MQTT 0")
  await sees(/LCDproc Server[^]*\nMQTT 0$/)

  const alerts: Awaited<ReturnType<typeof runLcd>>[] = []
  let isLooping = true
  const loop = (async () => {
    while (isLooping)
      alerts.push(await runLcd(t, ["show", ...port, "--alert", "200ms", `ALERT ${alerts.length}`]))
  })()
  t.after(() => ((isLooping = false), loop))
  const walk: [key: string, screen: RegExp][] = [
    ["menu", /LCDproc Menu[^]*\n>Options/],
    ["down", /\n Options[^]*\n>Screens/],
    ["up", /\n>Options/],
    ["enter", /Options[^]*\n>Heartbeat/],
    ["down", /\n>Backlight/],
    ["menu", /LCDproc Menu/],
    ["menu", /LCDproc Server/],
  ]
  for (const [step, [key, screen]] of walk.entries()) {
    await sees(/^ALERT \d+\n\n\n$/)
    await user.send(`${base}/row/3/set`, `MQTT ${step + 1}`)
    await board.press(key)
    await sees(new RegExp(`${screen.source}[^]*\nMQTT ${step + 1}$`))
  }
  isLooping = false
  await loop

  assert.deepEqual(
    alerts.filter(({ status, stderr }) => status !== 0 || stderr),
    [],
  )
  const presses = user.messages.filter(({ topic }) => topic.startsWith(`${base}/key/`))
  assert.deepEqual(
    presses.map(({ topic }) => topic),
    walk.map(([key]) => `${base}/key/${key}`),
  )
  assert.deepEqual([bridge.output.stderr, mqtt.output.stderr], ["", ""])

  // The bridge has held the port. MQTT takes it over.
  await lcdd.stop()
  assert.equal((await bridge.stop()).status, 0)
  await user.send(`${base}/row/3/set`, "alone")
  await sees(/\nalone$/)
  assert.equal((await mqtt.stop()).status, 0)
  assert.deepEqual([board.panics, board.module.violations], [[], []])
})
