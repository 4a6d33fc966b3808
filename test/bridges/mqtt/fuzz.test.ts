import assert from "node:assert/strict"
import { test } from "node:test"
import { readAddress } from "../../../src/bridges/mqtt/address.js"
import { Panel } from "../../../src/bridges/mqtt/panel.js"
import { readRequest } from "../../../src/bridges/mqtt/requests.js"
import { checkPrefix, topicsOf } from "../../../src/bridges/mqtt/topics.js"
import { LcdError } from "../../../src/host/index.js"
import { dice, pick } from "../../support/dice.js"
import { FULLY_WIRED, LONG, rig } from "../../support/rig.js"
import { mutate } from "../mutations.js"

const MESSAGES = LONG ? 100_000 : 1000
const ARGUMENTS = LONG ? 500_000 : 5000

/** Undefined for a refusal that can be printed as it is. */
function unlessRefused<Result>(read: () => Result, hint: string): Result | undefined {
  try {
    return read()
  } catch (error) {
    assert.ok(error instanceof LcdError, `${hint}: ${error}`)
    assert.doesNotMatch(error.message, /\p{Cc}|hunter2/u, hint)
  }
}

test(`each of ${MESSAGES} mutated messages is refused or carried out`, async (t) => {
  const { lcd } = await rig(t, { json: FULLY_WIRED })
  const topics = topicsOf("lcd", "id")
  const samples = [
    [topics.screen, "Grüße {icon bell}\r\nCPU {bar 42%} {spark 1 5 3}"],
    [topics.row(1), "\x1b[31mA title that is too long for one row {glyph ..#../.###.}"],
    [topics.row(0), "Привет 25°C"],
    [topics.row(2), "nowhere"],
    [topics.backlight, "42.5 %"],
    [topics.backlight, "ON"],
    [topics.alert, '{"text": "Door {icon bell}", "forMs": 60000, "backlight": "flash"}'],
  ]
  const pieces = [
    "{",
    "}",
    "\n",
    "\t",
    "\0",
    "-",
    "1e9",
    "\u0301",
    "\ufeff",
    "👩‍🔬",
    "{bar 1 200}",
    "x".repeat(2100),
  ]
  let confirmations = 0
  const panel = new Panel(lcd, {
    failed: (_, error) => assert.ifError(error),
    warned: (_, message) => assert.doesNotMatch(message, /\p{Cc}/u),
    checked: () => {
      const { rows, backlight } = panel.state!
      confirmations++
      assert.ok(rows.length === 2 && backlight! >= 0 && backlight! <= 100)
    },
  })
  await panel.settled()
  const roll = dice(1883)
  let taken = 0
  for (let message = 0; message < MESSAGES; message++) {
    const [topic, text] = pick(roll, samples)
    const payload = mutate(roll, Buffer.from(text), pieces)
    const context = { info: lcd.info, topics, markup: roll(2) === 0 }
    const command = { topic, text: payload.toString(), atMs: Date.now() }
    const request = unlessRefused(() => readRequest(command, context), payload.toString("hex"))
    if (!request) continue
    panel.take(request)
    await panel.settled()
    assert.equal(confirmations, ++taken + 1)
  }
  assert.ok(taken > MESSAGES / 10 && taken < MESSAGES, `${taken} were taken`)
})

test(`each of ${ARGUMENTS} mutated URLs and prefixes is sound, or refused without the password`, () => {
  const urls = ["mqtt://broker.test", "mqtts://me%40home@[::1]:8884/", "mqtt://me:hunter2@broker.test:1"]
  const pieces = [":", "@", "/", "%", "#", "?", "+", "$", "[", "]", "\0", "0", "99999", " "]
  const roll = dice(8883)
  for (let count = 0; count < ARGUMENTS; count++) {
    const url = mutate(roll, Buffer.from(pick(roll, urls)), pieces).toString()
    const address = unlessRefused(() => readAddress(url), url)
    assert.ok(
      !address || (address.host && address.port >= 1 && address.port <= 0xffff && !address.password),
      url,
    )

    const prefix = mutate(roll, Buffer.from("home/büro/lcd"), pieces).toString()
    if (unlessRefused(() => checkPrefix("--prefix", prefix), prefix) === undefined) continue
    assert.ok(prefix.split("/").every(Boolean) && ![..."+#\0"].some((sign) => prefix.includes(sign)), prefix)
  }
})

test("a URL gives its user, host and port, or the scheme's port", () => {
  const place = (url: string) => (({ username, host, port }) => [username, host, port])(readAddress(url))
  assert.deepEqual(place("mqtt://broker.test"), [undefined, "broker.test", 1883])
  assert.deepEqual(place("mqtts://me%40home@broker.test/"), ["me@home", "broker.test", 8883])
  assert.deepEqual(place("mqtt://[::1]:80"), [undefined, "::1", 80])
})
