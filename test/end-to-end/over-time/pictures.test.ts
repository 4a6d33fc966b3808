import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../../src/host/index.js"
import { PANEL } from "../../support/panel.js"
import { afterNextRepair, untilQuiet } from "../../support/repair.js"
import { FULL, glass, MACHINES, rig } from "../../support/rig.js"
import { drawnScreen } from "../../support/screens.js"
import { BLANK, cursors, detours, film, lookOf, looks, replug, until } from "../../support/watch.js"

const json = { module: "20x4" }
const TITLE = "Größe Ä, a title that is much longer than the row"

for (const { kind, name, options } of MACHINES) {
  describe(`between two screens ${name}`, options, () => {
    const CHANGES: [what: string, module: string, screens: string[][]][] = [
      [
        "Russian and Polish",
        "20x4",
        ["Привет, Жизнь, щи", "Zażółć gęślą jaźń"].map((row) => Array(4).fill(row)),
      ],
      ["80 drawn cells", "20x4", [0, 1].map((turn) => drawnScreen(20, 4, turn))],
      ["160 drawn cells", "40x4", [0, 1].map((turn) => drawnScreen(40, 4, turn))],
      [
        "letters that stay among those that go",
        "20x4",
        [
          ["ÄÜ ЖЩЮЯБД", "Ä Ü"],
          ["ÄÜ żłęśćź", "Ä ż Ü"],
        ],
      ],
    ]
    for (const [what, module, screens] of CHANGES.filter(([, module]) => FULL || module === "20x4")) {
      it(`of ${what}, a cell that changes is blank for 25 ms at most, and no other blinks`, async (t) => {
        const { board, lcd } = await rig(t, { kind, json: { module } })
        await lcd.show(screens[0])
        for (const rows of [screens[1], screens[0]]) {
          const { longestMs, pictures, blinking } = detours(await film(board, looks, () => lcd.show(rows)))
          assert.deepEqual([[...pictures], [...blinking]], [[BLANK], []])
          // The VM's time is only an estimate.
          if (kind === "pico") assert.ok(longestMs <= 25, `${longestMs} ms`)
          assert.deepEqual(looks(board)[0].slice(0, 2), [...rows[0].slice(0, 2)].map(lookOf))
        }
      })
    }
  })

  describe(`repair ${name}`, options, () => {
    it("never shows a visible cursor on another cell, and nor does an update", async (t) => {
      const { board, lcd } = await rig(t, { kind, json })
      await lcd.show(["Größe Ä", { text: TITLE, marquee: true, stepMs: 700 }])
      await lcd.cursor({ row: 2, column: 7, underline: true, blink: true })
      const frames = await film(board, cursors, async () => {
        await afterNextRepair(board)
        await lcd.setRow(3, "żłę")
      })
      assert.deepEqual([...new Set(frames.flatMap(({ picture }) => picture))], ["2,7"])
      assert.ok(frames.length > 4)
    })

    for (const [direction, instruction] of [
      ["left", 0x18],
      ["right", 0x1c],
    ] as const) {
      it(`takes a raw shift to the ${direction} away for no longer than Home needs`, async (t) => {
        const { board, lcd } = await rig(t, { kind, json })
        await lcd.show("Hello, world")
        await lcd.instruction(instruction, instruction, instruction)
        await untilQuiet(board)
        const shift = () => board.module.controllers[0].shiftLeft % 40
        const frames = await film(board, shift, () => afterNextRepair(board))
        assert.deepEqual(
          frames.map(({ picture }) => picture),
          direction === "left" ? [3, 0, 1, 2, 3] : [37, 0, 39, 38, 37],
        )
        assert.ok(frames[4].timeMs - frames[1].timeMs < 10, `${frames[4].timeMs - frames[1].timeMs} ms`)
      })
    }
  })
}

it("a letter is drawn again after the board's own screens have had its slot", async (t) => {
  const { board, lcd } = await rig(t, { json: PANEL })
  await lcd.show("€")
  await lcd.release()
  await board.press("down")
  await lcd.show("plain")
  await lcd.show("€")
  assert.equal(looks(board)[0][0], lookOf("€"))
})

describe("a pulled cable, while the board keeps its power", () => {
  it("changes nothing on the screen, however the slots were dealt", async (t) => {
    const { board, lcd } = await rig(t, { json })
    await lcd.defineGlyph(2, "#.#.#/.#.#.")
    for (const text of ["ЖЩЮ", "ЮЯ żł", "łę Я \x02", "ś ę Я \x02 Ж"]) await lcd.show([text, "", text])
    await lcd.cursor({ row: 1, column: 3, underline: true })
    const memory = () => [...board.module.ddram, ...board.module.cgram]
    assert.equal((await film(board, memory, () => replug(board, lcd))).length, 1)
    assert.equal((await film(board, memory, () => lcd.setRow(0, "ś ę Я \x02 Ж"))).length, 1)
  })

  it("leaves a marquee with drawn letters going, and so does a new host that sends it again", async (t) => {
    const { board, lcd } = await rig(t, { json })
    const rows = [{ text: `${"-".repeat(25)} ЖЩ abcdefghijklmnopqrstuvwxyz żł`, marquee: true, stepMs: 200 }]
    await lcd.show("ЮЯ")
    await lcd.show(rows)
    await until(board, () => glass(board)[0].endsWith("a"))
    const frames = await film(
      board,
      () => glass(board)[0][0],
      async () => {
        await until(board, () => glass(board)[0].startsWith("a"))
        await replug(board, lcd)
        await lcd.close()
        const other = await connect({ port: board })
        await other.show(rows).finally(() => other.close())
        await until(board, () => glass(board)[0].startsWith("n"))
      },
    )
    assert.match(frames.map(({ picture }) => picture).join(""), /^- [⓪①-⑦]{2} abcdefghijklmn$/)
  })
})

describe("a marquee", () => {
  it("shows its end while a number in it changes in value, length and sign", async (t) => {
    const { board, lcd } = await rig(t, { json })
    const READINGS = ["12.1", "12.2", "9.9", "-0.5", "+3", "100"]
    const frames = await film(board, glass, async () => {
      for (const reading of READINGS) {
        await lcd.setRow(1, {
          text: `Out ${reading} C, Wä Ä 14 km/h, rain later today`,
          marquee: true,
          stepMs: 150,
        })
        await board.run(700)
      }
    })
    assert.ok(frames.some(({ picture }) => picture[1].includes("later today")))
    await lcd.setRow(1, { text: "Another text, which has 14 words too few", marquee: true, stepMs: 150 })
    assert.equal(glass(board)[1], "Another text, which")
  })

  for (const forMs of [undefined, 60_000]) {
    it(`goes on under a glyph that is redefined, with no blink, ${forMs ? "with" : "without"} forMs`, async (t) => {
      const { board, lcd } = await rig(t, { json })
      await lcd.defineGlyph(0, "#....")
      await lcd.show([{ text: "abcdefghijklmnop\0qrstuvwxyz", marquee: true }, "\0"], { forMs })
      const frames = await film(
        board,
        () => board.module.ddram.subarray(40, 60).join(),
        async () => {
          for (let turn = 1; turn <= 8; turn++)
            await Promise.all([lcd.defineGlyph(0, [turn]), board.run(250)])
        },
      )
      assert.deepEqual(
        [frames.length, board.module.cgram[0], glass(board)[0]],
        [1, 8, "ghijklmnop⓪qrstuvwxy"],
      )
    })
  }
})
