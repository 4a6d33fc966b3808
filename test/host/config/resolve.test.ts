import assert from "node:assert/strict"
import { test } from "node:test"
import { findBoard, findModule, resolveConfig } from "../../../src/host/config/index.js"
import { FULL_CONFIG, refusal } from "./support.js"

const oneScreen = (screen: object): object => ({ screens: [screen] })
const oneRow = (row: unknown): object => oneScreen({ rows: [row] })

test("a module alone is a whole configuration", () => {
  assert.deepEqual(resolveConfig({ module: "16x2" }), {
    module: findModule("16x2"),
    board: findBoard("pico"),
    pins: { rs: 16, e: 17, data: [18, 19, 20, 21] },
    levelShifter: "one-way",
    rom: "A00",
    timing: "normal",
    repair: true,
    screens: [],
  })
})

test("every key reaches the result", () => {
  const { module, board, screens, ...rest } = resolveConfig(FULL_CONFIG)
  assert.deepEqual([module.name, board.id], ["NHD-0224WH-ATDI-JT", "pico_w"])
  assert.deepEqual(rest, {
    pins: FULL_CONFIG.pins,
    levelShifter: "two-way",
    rom: "A02",
    timing: "slow",
    repair: false,
  })
  assert.deepEqual(screens, [
    { rows: [{ text: "Grüße, 25°C" }, { text: "up {uptime}", align: "right" }], seconds: 2.5 },
    FULL_CONFIG.screens[1],
  ])
})

test("a screen stays 5 seconds, and its markup is passed on untouched", () => {
  assert.deepEqual(resolveConfig({ module: "16x2", ...oneRow(" {bar 42%} ") }).screens, [
    { rows: [{ text: " {bar 42%} " }], seconds: 5 },
  ])
})

test("numbers in quotes, full-width names and the British centre are understood", () => {
  const screen = { rows: [{ text: "a", align: "Centre", stepMs: "300" }], seconds: "2.5" }
  const { board, rom, screens } = resolveConfig({
    module: "２０ｘ４",
    board: "ｐｉｃｏ＿ｗ",
    rom: "0b",
    ...oneScreen(screen),
  })
  assert.deepEqual([board.id, rom], ["pico_w", "0B"])
  assert.deepEqual(screens, [{ rows: [{ text: "a", align: "center", stepMs: 300 }], seconds: 2.5 }])
})

test("32 screens fit, and 33 do not", () => {
  const withScreens = (count: number): object => ({
    module: "16x2",
    screens: Array(count).fill({ rows: [] }),
  })
  assert.equal(resolveConfig(withScreens(32)).screens.length, 32)
  assert.match(
    refusal(() => resolveConfig(withScreens(33))),
    /screens: 33 screens, but at most 32 fit/,
  )
})

const REFUSED: [what: string, keys: object, message: RegExp][] = [
  ["a missing module", { module: undefined }, /: module: missing\. Choices: NHD-/],
  ["a module without quotes", { module: 1602 }, /: module: expected a name in quotes, not 1602\. Choices: /],
  ["a misspelt key", { modul: "16x2" }, /: modul: unknown key\. Did you mean "module"\? Keys here: /],
  ["a key in the wrong case", { levelshifter: "none" }, /Did you mean "levelShifter"\?/],
  ["a misspelt pin", { pins: { enable: 2 } }, /: pins\.enable: unknown key\. Did you mean "e"\?/],
  ["a key like no other", { colour: "blue" }, /: colour: unknown key\. Keys here: \$schema, module,/],
  [
    "an unknown board",
    { board: "pico2" },
    /: board: "pico2" is not a known board\. It has an RP2350, .* no runtime for it\. Choices: /,
  ],
  [
    "an unknown ROM",
    { rom: "European" },
    /: rom: "European" is not a known character ROM\. Choices: A00, A02, 0B, cyrillic, ascii\./,
  ],
  ["an unknown timing", { timing: "fast" }, /: timing: .* Choices: normal, slow\./],
  ["a word for a flag", { repair: "off" }, /: repair: expected true or false, not "off"\./],
  [
    "a list for the pins",
    { pins: [1, 2] },
    /: pins: expected an object with the keys rs, e, data,.* not a list\./,
  ],
  [
    "a screen with a row too many",
    oneScreen({ rows: ["a", "b", "c"] }),
    /screens\[0\]\.rows: 3 rows, but the 16x2 has 2/,
  ],
  [
    "a negative time",
    oneScreen({ rows: [], seconds: -1 }),
    /screens\[0\]\.seconds: expected a number from 0\.1 to 86400/,
  ],
  ["a decimal comma", oneScreen({ rows: [], seconds: "1,500" }), /screens\[0\]\.seconds: .* not "1,500"/],
  ["a number for a row", oneRow(7), /screens\[0\]\.rows\[0\]: expected text in quotes, or an object/],
  [
    "a step too short",
    oneRow({ text: "a", stepMs: 10 }),
    /rows\[0\]\.stepMs: expected a whole number from 50/,
  ],
  [
    "an uptime in a marquee",
    oneRow({ text: "{uptime}", marquee: true }),
    /\{uptime\} cannot be in a marquee/,
  ],
  ["a second uptime", oneScreen({ rows: ["{uptime}", "{uptime}"] }), /\{uptime\} appears 2 times/],
  ["a name with a terminal escape", { board: "\x1b[2J" }, /board: "<U\+001B>\[2J" is not/],
]
for (const [what, keys, message] of REFUSED) {
  test(`${what} is refused with its key and cause`, () => {
    assert.match(
      refusal(() => resolveConfig({ module: "16x2", ...keys })),
      message,
    )
  })
}
