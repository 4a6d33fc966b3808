import assert from "node:assert/strict"
import { once } from "node:events"
import { type AddressInfo, createServer, type Socket } from "node:net"
import { test, type TestContext } from "node:test"
import { readAddress } from "../../../src/bridges/mqtt/address.js"
import { MAX_PACKET_BYTES, Transport } from "../../../src/bridges/mqtt/transport.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { eventually } from "../../support/command.js"
import { FULLY_WIRED, glass } from "../../support/rig.js"
import { PANEL } from "../boards.js"
import { LOOPBACK } from "../servers.js"
import { MOSQUITTO, served, topic } from "./support.js"

/** Runs the board until each of the words has been on the screen whole. */
async function passesBy(board: SimulatedBoard, text: string) {
  let unseen = text.split(/\s+/)
  for (let step = 0; step < 200 && unseen.length > 0; step++) {
    unseen = unseen.filter((word) => !glass(board).some((row) => row.includes(word)))
    await board.run(600)
  }
  assert.deepEqual(unseen, [])
}

test("a screen that does not fit scrolls, and only what is still cut is reported", MOSQUITTO, async (t) => {
  const { board, user, send, reports, problems, complains } = await served(t, PANEL)
  for (const [text, rows] of [
    [
      "The washing machine has finished, please empty it",
      ["The washing", "machine has finished, please empty it"],
    ],
    ["Shopping\nmilk\nbread\n\neggs and flour\n", ["Shopping", "milk bread eggs and flour"]],
  ] as const) {
    await send("screen/set", text)
    await reports("rows", rows)
    await passesBy(board, text)
  }
  await send("screen/set", "x".repeat(40))
  await reports("rows", ["x".repeat(16), "x".repeat(24)])
  const words = (count: number) => Array.from({ length: count }, (_, index) => `w${index}`).join(" ")
  await send("screen/set", words(80))
  await eventually(() => assert.equal(user.json(topic(board, "state")).rows.join(" "), words(80)))
  assert.deepEqual(problems(), [])

  await send("row/0/set", words(80))
  await complains(/was cut/)
  await eventually(() =>
    assert.equal(user.json(topic(board, "state")).rows[0].trim(), words(80).slice(0, 197).trim()),
  )
  assert.deepEqual([problems()[0].topic, problems()[0].warning], [topic(board, "row/0/set"), true])
})

test("bad bytes, unknown markup and stand-ins are shown and reported", MOSQUITTO, async (t) => {
  const { board, bridge, user, send, reports, problems, complains } = await served(t, FULLY_WIRED, {
    markup: true,
  })
  for (const row of [0, 1]) await send(`row/${row}/set`, Buffer.from("Mot\xf6rhead \xe2\x82", "latin1"), true)
  await reports("rows", ["Mot?rhead ?", "Mot?rhead ?"])
  assert.deepEqual(glass(board), ["Mot?rhead ?", "Mot?rhead ?"])
  assert.equal(bridge.log.filter((line) => line.includes("not UTF-8")).length, 1)
  await send("screen/set", "{bra 42%}\n{bar 50,0 % 2}{glyph B11111,B10001}")
  await complains(/"\{bra 42%\}" is not markup.*\{bar\}/)
  assert.match(glass(board).join("/"), /^\{bra 42%\}\/█ [⓪①-⑦]$/)
  await send("row/0/set", "北")
  await complains(/approximately: "北" as "Bei/)
  assert.equal(problems().length, 4)

  await send("backlight/set", " 42,5 %\r\n")
  await reports("backlight", 43)
  await send("backlight/set", "\x1b[2J\x9d\x7f")
  await complains(/The backlight takes/)
  await send("row/0/set", "a\x7fb")
  await reports("rows", ["a\x7fb", "{bar 50,0 % 2}{glyph B11111,B10001}"])
  const ours = user.messages.filter((message) => !message.topic.endsWith("/set")).map(({ text }) => text)
  assert.doesNotMatch([...ours, ...bridge.log].join(""), /\p{Cc}/u)
})

test(
  "a huge retained message is refused once for each start, and the rest is served",
  MOSQUITTO,
  async (t) => {
    const { send, reports, problems, restart } = await served(t)
    await restart(async () => {
      await send("row/0/set", Buffer.alloc(3_000_000, "x"), true)
      await send("row/1/set", "small", true)
    })
    await reports("rows", ["", "small"])
    await send("row/0/set", "live")
    await reports("rows", ["live", "small"])
    assert.deepEqual(
      problems().map(({ message }) => message),
      ["3000000 bytes are over the limit of 4096."],
    )
  },
)

async function transportPair(t: TestContext) {
  const server = createServer().listen(0, LOOPBACK)
  await once(server, "listening")
  const transport = new Transport(readAddress(`mqtt://${LOOPBACK}:${(server.address() as AddressInfo).port}`))
  const [far] = (await once(server, "connection")) as [Socket]
  t.after(() => (transport.destroy(), far.destroy(), void server.close()))
  let received = Buffer.alloc(0)
  transport.on("data", (bytes) => (received = Buffer.concat([received, bytes])))
  return { transport, far: far.setNoDelay().resume(), received: () => received }
}

test("a long packet is cut wherever the reads end, and pings are answered meanwhile", async (t) => {
  const { transport, far, received } = await transportPair(t)
  // 2 MiB and 1 byte, after a packet of no bytes.
  for (const byte of [0xd0, 0, 0x30, 0x81, 0x80, 0x80, 0x01])
    await new Promise((done) => far.write(Buffer.of(byte), done))
  far.write(Buffer.alloc(2 * MAX_PACKET_BYTES))
  await eventually(() => assert.equal(received().length, 6 + MAX_PACKET_BYTES))
  await eventually(() => {
    if (received().at(-2) !== 0xd0) transport.write(Buffer.of(0xc0, 0))
    assert.equal(received().at(-2), 0xd0)
  })
  far.write(Buffer.of(0, 0x40, 2, 0, 7))
  await eventually(() => assert.deepEqual([...received().subarray(-6)], [0xd0, 0, 0x40, 2, 0, 7]))
  assert.deepEqual([...received().subarray(0, 6)], [0xd0, 0, 0x30, 0x80, 0x80, 0x40])
  assert.equal(transport.skippedOf({ length: MAX_PACKET_BYTES }), MAX_PACKET_BYTES + 1)
})
