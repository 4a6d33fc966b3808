import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { littleEndian, operation } from "../../src/host/display/operations.js"
import {
  AlertLight,
  Header,
  KEY_DOWN,
  Kind,
  MoreState,
  Op,
  State,
  Status,
  View,
} from "../../src/shared/protocol.js"
import type { VmMachine } from "../../src/sim/vm/machine.js"
import { MESSAGE_REGISTER } from "../support/foreign-client.js"
import { inSession } from "../support/raw-session.js"
import { untilQuiet } from "../support/repair.js"
import { dots, glass, MACHINES } from "../support/rig.js"

const codes = (text: string) => [...Buffer.from(text, "latin1")]
const row = (index: number, text: string, columns = 24) =>
  operation(Op.Patch, index, 0, ...codes(text.padEnd(columns)))
const glyph = (slot: number, line: number) => operation(Op.Glyph, slot, ...Array(8).fill(line))
const alert = (ms: number, light = AlertLight.Unchanged) => operation(Op.Alert, ...littleEndian(ms, 4), light)
const marquee = (text: string) => operation(Op.Marquee, 0, 100, 0, ...codes(text + "   "))

const PANEL = {
  module: "24x2",
  pins: { backlight: 15, keys: { up: 10, down: 11 } },
  backlightSleep: { seconds: 20, level: 0.25 },
  screens: ["one {value temp 4}", "two", "three"].map((text) => ({ rows: [text], seconds: 0 })),
}

describe("a guarded update", () => {
  it("runs only while nothing else has written, and keeps its number for the next try", async () => {
    const { board, client, request } = await inSession()
    const changes = async () => [
      ...(await request(Kind.State, 0))!.subarray(Header.Bytes + MoreState.Changes).subarray(0, 2),
    ]
    const guarded = async (sequence, count, text) => {
      const reply = (await request(Kind.GuardedUpdate, sequence, [...count, ...row(0, text), ...row(1, "")]))!
      return [reply[0], reply[1], reply.readUInt16LE(2), glass(board)[0]]
    }
    const before = await changes()
    assert.deepEqual(await guarded(1, before, "mine"), [Kind.Update, Status.Ok, 1, "mine"])
    client.set(MESSAGE_REGISTER, "theirs")
    assert.deepEqual(await guarded(2, before, "stale"), [Kind.Update, Status.Stale, 1, "theirs"])
    assert.deepEqual(await guarded(2, await changes(), "fresh"), [Kind.Update, Status.Ok, 2, "fresh"])
  })

  it("is refused whole for a bad operation of a later kind", async () => {
    const { request } = await inSession({ json: PANEL })
    const BAD = [
      operation(Op.Select, 1), operation(Op.Field, 0, 0, 0, 0), operation(Op.Field, 0, 0, 4, 1), operation(Op.Field, 2, 0, 4, 0),
      operation(Op.Value, 1, 0, 0, 0, 0), operation(Op.Value, 0, 0), operation(Op.Alert, 1), alert(1, 3), operation(Op.Dismiss, 0),
    ] // prettier-ignore
    for (const bad of BAD)
      assert.equal((await request(Kind.GuardedUpdate, 1, [0, 0, ...bad]))![1], Status.BadRequest, bad.join())
  })
})

describe("a marquee", () => {
  const text = (middle: string) => `Out ${middle} C, wind 14 km/h, rain later today`
  for (const [from, to, keeps] of [
    ["12.5", "12.6", true], ["9.9", "10.0", true], ["0.5", "-0.5", true], ["--", "1,013", true], [" 7", "12", true],
    ["12.5", "cold", false], ["a", "b", false], ["12", "12 or so", false],
  ] as const) {
    it(`${keeps ? "goes on" : "starts again"} when "${from}" becomes "${to}"`, async () => {
      const { board, update } = await inSession()
      await update(marquee(text(from)))
      while (!glass(board)[0].startsWith("wind")) await board.run(20)
      await update(marquee(text(to)))
      assert.equal(glass(board)[0].slice(0, 4), keeps ? "wind" : "Out ")
    })
  } // prettier-ignore
})

for (const { kind, name, options } of MACHINES) {
  describe(`the firmware ${name}`, options, () => {
    it("swaps all eight glyphs under 80 cells with nothing but blanks between, for 25 ms at most", async () => {
      const { board, update } = await inSession({ kind, json: { module: "20x4" } })
      const SLOTS = [0, 1, 2, 3, 4, 5, 6, 7]
      const screen = (turn: number) => [
        ...SLOTS.map((slot) => glyph(slot, 1 + ((8 * turn + slot) % 31))),
        ...[0, 1, 2, 3].map((index) =>
          operation(Op.Patch, index, 0, ...Array.from({ length: 20 }, (_, at) => (at + turn * index) % 8)),
        ),
      ]
      const cells = () => dots(board).flat().map(String)
      await update(...screen(0))
      for (let turn = 1; turn < 8; turn++) {
        const frames = [{ timeNs: 0, cells: cells() }]
        board.module.onOperation = ({ timeNs }) => void frames.push({ timeNs, cells: cells() })
        await update(...screen(turn))
        cells().forEach((last, cell) => {
          const between = frames.filter((frame) => ![frames[0].cells[cell], last].includes(frame.cells[cell]))
          assert.ok(between.length > 0 && between.every((frame) => /^[0,]+$/.test(frame.cells[cell])))
          const tookMs = (between.at(-1)!.timeNs - between[0].timeNs) / 1e6
          if (kind === "pico") assert.ok(tookMs <= 25, `${tookMs} ms`)
        })
      }
    })

    it("covers the screen with an alert, keeps what is written beneath, and gives the light back", async () => {
      const { board, request, update } = await inSession({ kind, json: PANEL })
      await update(
        glyph(0, 1),
        row(0, "\0 before"),
        row(1, ""),
        operation(Op.Backlight, 0, 0),
        operation(Op.Control, 6),
      )
      await update(alert(1500, AlertLight.On), glyph(0, 31), row(1, "\0 RING"))
      await update(glyph(0, 2), row(0, "\0 after"), operation(Op.Instruction, 0x1c))
      await board.run(1200)
      const seen = () => [
        glass(board),
        board.module.cgram[0],
        board.module.state().cursor,
        Math.round(board.backlight),
      ]
      assert.deepEqual(seen(), [["", "⓪ RING"], 31, false, 1])
      const state = async (...view) => (await request(Kind.State, 0, view))!.subarray(Header.Bytes)
      assert.deepEqual([(await state())[State.Cgram], (await state(View.Alert))[State.Cgram]], [2, 31])
      await board.run(400)
      await untilQuiet(board)
      assert.deepEqual(seen(), [[" ⓪ after", ""], 2, true, 0])
      assert.deepEqual([board.panics, board.module.violations], [[], []])
    })

    it("reports each key once despite bounce, pages with it, and ends an alert", async () => {
      const { board, request, update } = await inSession({ kind, json: PANEL })
      const pages = []
      for (const key of ["down", "down", "up", "up", "up"]) {
        await board.press(key, { bounceMs: 15 })
        pages.push(glass(board)[0])
      }
      assert.deepEqual(pages, ["two", "three", "two", "one   --", "three"])
      await update(alert(60_000), row(0, "RING"))
      await board.press("down")
      assert.equal(glass(board)[0], "three")
      const events = [1, 1, 0, 0, 0, 1].flatMap((key) => [key | KEY_DOWN, key])
      assert.deepEqual([...(await request(Kind.Keys, 1))!.subarray(Header.Bytes)], [12, 0, ...events])
      assert.equal(
        (await request(Kind.Names, 2, [0, 0]))!.toString("utf8", Header.Bytes),
        "value temp 4\nkey up\nkey down\n",
      )
    })
  })
}

it("shows a value for its time without taking the display over", async () => {
  const { board, update } = await inSession({ json: PANEL })
  await update(operation(Op.Value, 0, ...littleEndian(1000, 4), ...codes("21.46")))
  await board.run(900)
  assert.equal(glass(board)[0], "one 21.5")
  await board.run(200)
  assert.equal(glass(board)[0], "one   --")
})

// The runtime takes any number beyond 31 bits for false.
it("keeps time for a value, a hold and an alert of 30 days", async () => {
  const MONTH_MS = 30 * 86_400_000
  const { board, update } = await inSession({ json: PANEL })
  await update(operation(Op.Value, 0, ...littleEndian(MONTH_MS, 4), ...codes("21")))
  await update(row(0, "host"), operation(Op.Hold, ...littleEndian(MONTH_MS, 4)))
  await update(alert(MONTH_MS))
  await update(operation(Op.Alert), row(0, "more"))
  assert.equal(glass(board)[0], "more")
  ;(board.machine as VmMachine).skipTo(MONTH_MS + 60_000)
  await board.run(2000)
  assert.equal(glass(board)[0], "one   --")
})

it("dims the backlight in time, and wakes it for a key, which turns no page, and for an alert", async () => {
  const { board, update } = await inSession({ json: PANEL })
  const after = async (ms: number) => (await board.run(ms), Number(board.backlight.toFixed(2)))
  assert.deepEqual([await after(18_000), await after(3000)], [1, 0.25])
  await board.press("down")
  assert.deepEqual([await after(18_000), await after(3000), glass(board)[0]], [1, 0.25, "one   --"])
  await update(alert(1000, AlertLight.Flash))
  assert.deepEqual([await after(150), await after(300), await after(300)], [1, 0, 1])
  assert.deepEqual([await after(19_000), await after(2000)], [1, 0.25])
})

it("gives each half of a 40x4 its own glyphs, and shows one cursor", async () => {
  const { board, update } = await inSession({ json: { module: "40x4" } })
  await update(
    glyph(0, 1),
    operation(Op.Select, 1),
    glyph(0, 2),
    ...["a", "b", "c", "d"].map((text, at) => row(at, `\0${text}`, 40)),
  )
  const cursors = () => board.module.state().halves.map((half) => half.cursor)
  await update(operation(Op.Control, 6))
  assert.deepEqual(cursors(), [true, false])
  await update(operation(Op.Select, 1), operation(Op.Cursor, 41))
  board.module.strayPulse(board.nowNs + 1000, 1)
  await board.run(2000)
  assert.deepEqual(
    [glass(board), cursors()],
    [
      ["⓪a", "⓪b", "⓪c", "⓪d"],
      [false, true],
    ],
  )
  assert.deepEqual(
    board.module.controllers.map(({ cgram }) => cgram[0]),
    [1, 2],
  )
})
