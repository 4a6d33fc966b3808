import assert from "node:assert/strict"
import { test } from "node:test"
import { CommandReader } from "../../../src/bridges/matrix-orbital/commands.js"
import { MatrixOrbitalDevice } from "../../../src/bridges/matrix-orbital/device.js"
import { rowsOf } from "../../../src/bridges/matrix-orbital/text.js"
import { modules } from "../../../src/host/config/modules.js"
import { layoutScreen, ROM_NAMES } from "../../../src/host/text/index.js"
import { dice, pick } from "../../support/dice.js"
import { LONG } from "../../support/rig.js"
import { mutate } from "../mutations.js"
import { BLOCK, bytes, defineGlyph, FE, goTo } from "./support.js"

const STREAMS = LONG ? 200_000 : 2000
const SLOTS = [0, 1, 2, 3, 4, 5, 6, 7]
const SESSION = bytes(
  [FE, 0x58, FE, 0x43, FE, 0x51, FE, 0x50, 122, FE, 0x99, 255, FE, 0x37, FE, 0x56, 1, FE, 0x57, FE, 0xc1, 1],
  ...SLOTS.map((slot) => defineGlyph(slot, Array(8).fill(slot + 1))),
  goTo(1, 1),
  [...SLOTS, BLOCK, 0xde, 0xdf, 0xe9, 0xf8],
  "25°C ©½ß\xad LCDproc",
  [FE, 0x4a, FE, 0x4c, FE, 0x4d],
)
const PIECES = [
  [FE],
  [FE, FE],
  [0x0c],
  [FE, 0x4e],
  [FE, 0x47],
  [FE, 0x44],
  [FE, 0x4c],
  goTo(0, 0),
  "\x1b[2J\r\n",
]

test(`${STREAMS} mutated streams give a cell for each byte, however they are cut into reads`, () => {
  const roll = dice(0xfe58)
  for (let stream = 0; stream < STREAMS; stream++) {
    const size = pick(roll, modules)
    const input = mutate(roll, SESSION, PIECES)
    const play = (nextLength: () => number) => {
      const replies: number[] = []
      const device = new MatrixOrbitalDevice(size, (reply) => replies.push(...reply))
      const reader = new CommandReader(device)
      for (let at = 0; at < input.length;) reader.push(input.subarray(at, (at += nextLength())))
      return { device, reader, held: JSON.stringify([device, replies]) }
    }
    const { device, reader, held } = play(() => input.length)
    const hint = `${size.name}: ${input.toString("hex")}`
    assert.equal(play(() => 1 + roll(5)).held, held, hint)

    // A mark after each row lands in the extra column only if every byte took exactly one cell.
    const rom = pick(roll, ROM_NAMES)
    const marked = rowsOf(device, rom, roll(2) === 0).map((row) => `${row}!`)
    const surface = { columns: size.columns + 1, rows: size.rows, rom, userSlots: 0, freeSlots: 8 }
    const { rows, cut } = layoutScreen(marked, surface, { overflow: "cut" })
    assert.ok(!cut && rows.every(({ cells }) => cells.at(-1) === 0x21), hint)

    // Once the longest command has had its arguments, the reader is in step again.
    reader.push(bytes(Array(10).fill(0x20), [FE, 0x58], "ok"))
    assert.equal(String.fromCharCode(...device.cells.flat()).trimEnd(), "ok", hint)
  }
})
