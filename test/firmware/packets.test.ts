import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { ControlCmd } from "jacdac-ts"
import { operation } from "../../src/host/display/operations.js"
import { connect } from "../../src/host/index.js"
import { encodeRequest } from "../../src/host/link/messages.js"
import { Kind, Op, Status } from "../../src/shared/protocol.js"
import { type Dice, dice, pick } from "../support/dice.js"
import { foreignClient, MESSAGE_REGISTER } from "../support/foreign-client.js"
import { FULL, dots, glass, LONG, MACHINES, record, rig } from "../support/rig.js"
import { inSession, SESSION } from "../support/raw-session.js"
import { changingScreens, liveHeapBytes } from "../support/screens.js"
import { drawnBitmap } from "../../src/host/text/font.js"

const NOTHING = new Uint8Array()
/** A collection can come at any allocation, so the least in use varies by what one call holds. */
const HEAP_NOISE_BYTES = 1024

const codes = (text: string) => [...Buffer.from(text)]

describe("the project's own service", () => {
  it("applies a repeated update once, and one after a gap not at all", async () => {
    const { board, request } = await inSession()
    const append = (letter: string) => operation(Op.Data, ...codes(letter))
    await request(Kind.Update, 1, [...operation(Op.Instruction, 0x01), ...append("a")])
    const acks = []
    for (const [sequence, letter] of [
      [2, "b"],
      [2, "b"],
      [4, "d"],
      [1, "a"],
      [3, "c"],
    ] as const) {
      await request(Kind.Hello, 0)
      acks.push((await request(Kind.Update, sequence, append(letter)))!.readUInt16LE(2))
    }
    assert.deepEqual(
      [acks, glass(board)],
      [
        [2, 2, 2, 2, 3],
        ["abc", ""],
      ],
    )
  })

  it("confirms an update only once its last cell is on the glass", async () => {
    const { board, request } = await inSession()
    const rows = [0, 1].flatMap((row) => operation(Op.Patch, row, 0, ...codes("#".repeat(24))))
    await request(Kind.Update, 1, rows)
    assert.deepEqual(glass(board), ["#".repeat(24), "#".repeat(24)])
  })

  it("answers each bad length, address and slot with an error, and runs none of that update", async () => {
    const { board, request } = await inSession()
    const eight = Array(8).fill(0)
    const BAD = [
      [Op.Cells], [Op.Cells, 5, 0], [0, 0], [99, 0],
      operation(Op.Cells, 0), operation(Op.Cells, 80, 65), operation(Op.Cells, 79, 65, 65),
      operation(Op.Cells, 0, ...Array(41).fill(65)),
      operation(Op.Patch, 2, 0, 65), operation(Op.Patch, 0, 24, 65), operation(Op.Patch, 0, 23, 65, 65),
      operation(Op.Cgram, 64, 0), operation(Op.Cgram, 60, ...eight),
      operation(Op.Glyph, 8, ...eight), operation(Op.Glyph, 0, 1), operation(Op.UserSlots),
      operation(Op.Cursor, 80), operation(Op.Control, 8), operation(Op.Straighten, 0),
      operation(Op.Marquee, 2, 100, 0, ...Array(30).fill(65)), operation(Op.Marquee, 0, 49, 0, ...Array(30).fill(65)),
      operation(Op.Marquee, 0, 100, 0, 65), operation(Op.Marquee, 0, 100, 0, ...Array(201).fill(65)),
      operation(Op.Uptime, 0, 17), operation(Op.Instruction, 0), operation(Op.Instruction, 0xa8),
      operation(Op.Instruction, 0xe8), operation(Op.Data), operation(Op.Hold, 1),
      operation(Op.Backlight, 1), operation(Op.Contrast), operation(Op.Repair, 2),
    ] // prettier-ignore
    const good = operation(Op.Patch, 0, 0, 65)
    for (const bad of BAD) {
      const reply = await request(Kind.Update, 1, [...good, ...bad])
      assert.deepEqual([reply![1], reply![8]], [Status.BadRequest, 8 + good.length], bad.join())
    }
    for (const [kind, body] of [
      [Kind.Marquee, [2]],
      [Kind.State, [0]],
      [Kind.Probe, [0]],
      [0, []],
      [8, []],
    ]) {
      assert.equal((await request(kind as Kind, 1, body as number[]))![1], Status.BadRequest)
    }
    assert.equal((await request(Kind.Update, 1, good, SESSION + 1))![1], Status.NoSession)
    assert.deepEqual(glass(board), ["nibble-lcd", "24x2 ready"])
  })

  it("lets the library stop an uptime that another client started", async () => {
    const { board, request } = await inSession()
    await request(Kind.Update, 1, operation(Op.Uptime, 0, 4))
    const lcd = await connect({ port: board })
    await lcd.show("still")
    await lcd.close()
    await board.run(2000)
    assert.deepEqual(glass(board), ["still", ""])
  })

  it("tells a host of another protocol version its own", async () => {
    const { client } = await inSession()
    const reply = await client.request(encodeRequest(Kind.Hello, 0, SESSION, NOTHING).with(1, 2))
    assert.deepEqual([reply![1], reply![8]], [Status.BadVersion, 1])
  })
})

describe("the standard message register", () => {
  const CASES: [string | Buffer, string[]][] = [
    ["Hi\r\nYo", ["Hi", "Yo"]],
    [`${"x".repeat(24)}\nnext`, ["x".repeat(24), "next"]],
    [`${"x".repeat(24)}wraps`, ["x".repeat(24), "wraps"]],
    ["25°C a\u0308 ä\t漢\x00\x1b", ["25ﾟC ä ä ?", ""]],
    [Buffer.from([0x61, 0xff, 0xc3, 0x62]), ["a??b", ""]],
    ["ÄÖÜÅåÆæØø", ["⓪①②③④⑤⑥⑦o", ""]],
    ["", ["", ""]],
  ]
  it("lays text out on the board, and draws a few letters", async () => {
    const { board, client } = await inSession()
    for (const [message, rows] of CASES) {
      client.set(MESSAGE_REGISTER, message)
      assert.deepEqual(await client.get(MESSAGE_REGISTER), Buffer.from(message))
      assert.deepEqual(glass(board), rows)
    }
    client.set(MESSAGE_REGISTER, "Ä\\~€")
    await board.run(100)
    assert.deepEqual(dots(board)[0].slice(0, 4), [..."Ä\\~€"].map(drawnBitmap))
  })

  it("sends only the cells that change", async () => {
    const { board, client } = await inSession({ json: { module: "24x2", repair: false } })
    client.set(MESSAGE_REGISTER, "count 10")
    await board.run(100)
    const operations = record(board)
    client.set(MESSAGE_REGISTER, "count 11")
    await board.run(100)
    assert.deepEqual(
      operations.map(({ value }) => value),
      [0x87, 0x31, 0x80],
    )
  })
})

const bytes = (roll: Dice, count: number, limit = 256) => Array.from({ length: count }, () => roll(limit))

/** Mostly of the right length and in range, or the checks would refuse nearly all and nothing would run. */
function plausibleOperation(roll: Dice): readonly number[] {
  const op = 1 + roll(17)
  const lengths = {
    [Op.Glyph]: 9,
    [Op.Straighten]: 0,
    [Op.Release]: 0,
    [Op.Uptime]: 2,
    [Op.Hold]: 4,
    [Op.Marquee]: 27 + roll(60),
  }
  const usual =
    lengths[op] ??
    ([Op.Cells, Op.Patch, Op.Cgram, Op.Data].includes(op)
      ? 2 + roll(20)
      : op >= Op.Backlight && op < Op.Repair
        ? 2
        : 1)
  const args = bytes(roll, roll(20) ? usual : roll(45))
  if (op !== Op.Instruction && args.length > 0 && roll(10)) args[0] = roll(op === Op.Cells ? 80 : 2)
  if (op !== Op.Marquee && args.length > 1 && roll(10)) args[1] = roll(12)
  return operation(op, ...args)
}

for (const { kind, name, options } of MACHINES) {
  describe(`hostile traffic ${name}`, options, () => {
    const packets = kind === "vm" ? (LONG ? 100_000 : 5000) : LONG ? 10_000 : 500
    it(`${packets} random packets cause no panic, and the next message shows`, async (t) => {
      const roll = dice(0x1f37)
      const { board, client } = await inSession({ kind })
      const { connection, own, standard } = client
      let applied = 0
      connection.listen({
        packet: ({ data, serviceIndex }) => {
          const isAck = serviceIndex === own.serviceIndex && data[0] === Kind.Update && data[1] === Status.Ok
          if (isAck && data.length === 8) applied = data[2] | (data[3] << 8)
        },
        ended: () => {},
      })
      const payload = () => Uint8Array.from(bytes(roll, roll(2) ? roll(10) : roll(237)))
      const request = (kind: Kind, body: number[]) =>
        connection.send(
          own,
          0x80,
          encodeRequest(kind, applied + 1, SESSION, Uint8Array.from(body.slice(0, 228))),
        )
      const SENDERS = [
        () =>
          request(Kind.Update, Array.from({ length: 1 + roll(4) }, () => plausibleOperation(roll)).flat()),
        () =>
          request(Kind.Update, Array.from({ length: 1 + roll(4) }, () => plausibleOperation(roll)).flat()),
        // Reads take long, and probes break timing rules by design.
        () =>
          request(
            pick(roll, [0, 1, 2, 3, 4, 8, 9, roll(50) ? 3 : 5, roll(50) ? 4 : 6, roll(50) ? 2 : 7]),
            bytes(roll, roll(2) * roll(12)),
          ),
        () => connection.send(own, roll(2) ? 0x80 : roll(0x10000), payload()),
        () =>
          connection.send(
            standard,
            pick(roll, [0x1000, 0x2000]) | pick(roll, [1, 2, 2, 0x82, 0x107, 0x180, roll(0x1000)]),
            payload(),
          ),
        () => {
          const command =
            pick(roll, [0, 0x1000, 0x2000, roll(0x10000) & 0xff00]) | pick(roll, [0, 0x80, 0x180]) | roll(12)
          // Reset is a sound command, and does restart the board.
          if (command !== ControlCmd.Reset)
            connection.send({ ...own, serviceIndex: pick(roll, [0, 0, roll(60)]) }, command, payload())
        },
      ]
      const boots = t.mock.method(board.machine, "boot")
      for (let sent = 0; sent < packets; sent++) {
        pick(roll, SENDERS)()
        if (roll(3) === 0) await board.run(roll(40))
      }
      await board.run(3000)
      assert.deepEqual([board.panics, boots.mock.callCount()], [[], 0], board.log.join("\n"))
      assert.ok(applied > packets / 50, `only ${applied} updates ran`)
      t.diagnostic(`${packets} packets, of which ${applied} were updates that ran`)

      const lcd = await connect({ port: board })
      await lcd.show(["still", "alive"])
      await lcd.setRepair(true)
      await board.run(2500)
      await lcd.close()
      assert.deepEqual(glass(board), ["still", "alive"])
    })

    const updates = (kind === "vm" && FULL) || LONG ? 10_000 : 1000
    const heapOf = (board, lcd, screens = changingScreens(24, 2)) =>
      liveHeapBytes(board, async () => {
        for (let turn = 0; turn < 60; turn++) await lcd.show(screens.next().value)
      })

    it(`${updates} updates from the library, awaited or not, leave the heap flat and the last on the glass`, async (t) => {
      const { board, lcd } = await rig(t, { kind })
      const before = await heapOf(board, lcd)
      await Promise.all(
        [0, 1, 2, 3].map(async (lane) => {
          for (let count = lane; count < updates; count += 4) await lcd.show(`n ${count}`)
        }),
      )
      assert.deepEqual(glass(board), [`n ${updates - 1}`, ""])
      await Promise.all(Array.from({ length: updates }, (_, count) => lcd.show(["at once", `${count}`])))
      assert.deepEqual(glass(board), ["at once", `${updates - 1}`])
      const after = await heapOf(board, lcd)
      assert.ok(after < before + HEAP_NOISE_BYTES, `from ${before} to ${after} bytes`)
    })

    it(`${updates} messages and reads from a foreign client, back to back, leave the heap flat`, async (t) => {
      const { board, lcd } = await rig(t, { kind })
      const client = await foreignClient(board)
      const before = await heapOf(board, lcd)
      for (let count = 0; count < updates; count++) {
        client.set(MESSAGE_REGISTER, `Äö ${count}`)
        client.connection.send(
          pick(() => count % 2, [client.standard, { ...client.own, serviceIndex: 0 }]),
          0x1180,
        )
        if (count % 20 === 0) await board.run(20)
      }
      await board.run(2000)
      client.set(MESSAGE_REGISTER, "the end")
      await board.run(100)
      assert.deepEqual(glass(board), ["the end", ""])
      const after = await heapOf(board, lcd)
      assert.ok(after < before + HEAP_NOISE_BYTES, `from ${before} to ${after} bytes`)
    })
  })
}
