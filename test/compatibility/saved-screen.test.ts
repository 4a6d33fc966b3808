import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { RELEASES } from "../support/released.js"
import { MACHINES } from "../support/rig.js"
import {
  assertKept,
  boardWith,
  bothWays,
  connectFrom,
  dots,
  GLYPH,
  near,
  text,
  TITLE,
  TODAY,
  untilRow,
} from "./support.js"

/** Long enough to be stored in several settings. */
const MARQUEE = [1, 2, 3, 4, 5].map((count) => `${count} ${TITLE}`).join(" ")

/** Gives the dots of the row that stands still. */
async function saveScreen(t, host, board) {
  const lcd = await connectFrom(t, host, board)
  await lcd.defineGlyph(3, GLYPH.source)
  await lcd.backlight(0.5)
  // Saves take turns between two banks, and the second must open as well as the first.
  await lcd.show("an earlier one")
  await lcd.save()
  await lcd.show(["\x03 Ж saved", { text: MARQUEE, marquee: true }], { stepMs: 200 })
  await lcd.cursor({ row: 0, column: 12, underline: true, blink: true })
  await lcd.save()
  const [top] = dots(board)
  await lcd.show("not saved")
  await lcd.close()
  return top
}

async function assertOpensWhole(board, top, kind) {
  board.powerCycle()
  await untilRow(board, 1, MARQUEE.slice(2, 26).trimEnd())
  // Between two steps, when the cursor is back in its place.
  await board.run(100)
  assert.equal(text(board)[0], "▯ ▯ saved")
  assert.deepEqual([dots(board)[0], top[0]], [top, GLYPH.dots])
  assertKept(board.module.state(), { cursor: true, blink: true, cursorCell: { row: 0, column: 12 } }, "state")
  near(board.backlight, 0.5)
  // The marquee's end is most of a minute away, which is too long for the emulator.
  if (kind === "vm") await untilRow(board, 1, MARQUEE.slice(-24), MARQUEE.length * 200)
}

async function assertForgets(t, host, board) {
  const lcd = await connectFrom(t, host, board)
  assert.equal((await lcd.read()).savedScreenProblem, undefined)
  await lcd.forgetSaved()
  await lcd.close()
  board.powerCycle()
  await untilRow(board, 1, "24x2 ready")
}

/** Byte for byte, by the release's own code, so that today's has no chance to convert them. */
async function copySettings(release, from, to) {
  const { Connection } = await release.load("host/link/connection.js")
  const { Settings } = await release.load("host/link/settings.js")
  const { readSavedScreen } = await release.tool("flash/saved-screen.js")
  const source = await Connection.open(from)
  const entries = await readSavedScreen({ connection: source, announcement: await source.findRuntime() })
  await source.close()
  assert.ok(entries.length > 2, "a header and several chunks")
  const target = await Connection.open(to)
  const settings = new Settings(target, await target.findRuntime())
  for (const [key, value] of entries) await settings.set(key, value)
  await target.close()
}

for (const release of RELEASES) {
  describe(`a saved screen and ${release.version}`, release.needed, () => {
    for (const { kind, name, options } of MACHINES) {
      it(`opens whole once the board has today's firmware, ${name}`, options, async (t) => {
        const before = await boardWith(t, release, kind)
        const top = await saveScreen(t, release, before)
        const after = await boardWith(t, TODAY, kind)
        await copySettings(release, before, after)
        await assertOpensWhole(after, top, kind)
        await assertForgets(t, TODAY, after)
      })

      for (const { host, firmware, name: pair } of bothWays(release)) {
        it(`is saved and forgotten by ${pair}, ${name}`, options, async (t) => {
          const board = await boardWith(t, firmware, kind)
          await assertOpensWhole(board, await saveScreen(t, host, board), kind)
          await assertForgets(t, host, board)
        })
      }
    }
  })
}
