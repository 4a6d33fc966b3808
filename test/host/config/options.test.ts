import assert from "node:assert/strict"
import { test } from "node:test"
import {
  boards,
  type Config,
  keyPins,
  replaceValueFields,
  resolveConfig,
  runtimePins,
  valueFields,
  valueWarnings,
} from "../../../src/host/config/index.js"
import { parseConfig } from "./parse.js"
import { BACKPACK_CONFIG, refusal } from "./support.js"

const read = (keys: object): Config => resolveConfig({ module: "16x2", ...keys })
const onBackpack = (pins: object): object => ({ backpack: "pcf8574", pins })
const withRows = (...rows: string[]): object => ({ screens: rows.map((row) => ({ rows: [row] })) })
const numbered = <Item>(count: number, item: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => item(index))

test("a backpack alone gets the board's I²C pins, 100 kHz and a two-way level shifter", () => {
  for (const board of boards) {
    const config = read({ board: board.id, backpack: "pcf8574" })
    assert.deepEqual(config.backpack, { type: "pcf8574", khz: 100 })
    assert.deepEqual([runtimePins(config), config.levelShifter], [[board.i2c.sda, board.i2c.scl], "two-way"])
    assert.deepEqual(read({ board: board.id, ...onBackpack(board.i2c) }), config)
  }
})

test("a backpack's long form, keys and the backlight's sleep reach the result", () => {
  const { backpack, pins, backlightSleep } = resolveConfig(BACKPACK_CONFIG)
  assert.deepEqual(backpack, { type: "mjkdz", address: 0x20, khz: 400 })
  assert.deepEqual([pins.rs, pins.e, pins.data], [6, 4, [0, 1, 2, 3]])
  assert.deepEqual(runtimePins({ pins }), [6, 7, 15, 10, 11])
  assert.deepEqual(backlightSleep, { seconds: 60, level: 0.1 })
})

test("a backpack goes by any name that is printed on it, and its address by any usual spelling", () => {
  const types = ["PCF8574AT", "YwRobot", "LCM1602 IIC", "GY-I2CLCD", "Adafruit #292"]
  assert.deepEqual(
    types.map((backpack) => read({ backpack }).backpack?.type),
    ["pcf8574", "pcf8574", "lcm1602", "mjkdz", "mcp23008"],
  )
  for (const address of [63, "63", "0x3F", "0X3f", "3F"])
    assert.equal(read({ backpack: { address } }).backpack?.address, 63)
})

test("a bare hexadecimal address is told to take quotes", () => {
  const text = '{ "module": "16x2", "backpack": { "address": 0x27 } }'
  assert.match(
    refusal(() => parseConfig(Buffer.from(text))),
    /Write "0x27" in quotes/,
  )
})

test("a 40x4 gets its second enable from the board, or from the file", () => {
  for (const board of boards) {
    const pins = runtimePins(read({ module: "40x4", board: board.id }))
    assert.equal(new Set(pins.filter((gpio) => board.usable.some((pin) => pin.gpio === gpio))).size, 7)
  }
  assert.equal(read({ module: "40x4", pins: { e2: "GP22" } }).pins.e2, 22)
})

test("a 3.3 V module can be read with no level shifter", () => {
  const { pins, levelShifter } = read({ module: "1602 3.3V", pins: { rw: 22 } })
  assert.deepEqual([pins.rw, levelShifter], [22, "none"])
})

test("keys keep their order, with the button last", () => {
  assert.deepEqual(keyPins(read({ pins: { button: 14, keys: { up: 11, Enter: 10 } } })), [
    { name: "up", gpio: 11 },
    { name: "Enter", gpio: 10 },
    { name: "button", gpio: 14 },
  ])
})

test("the backlight sleeps in the dark by default, and with 0 never", () => {
  const sleeps = [30, 0].map((backlightSleep) => read({ backpack: "pcf8574", backlightSleep }).backlightSleep)
  assert.deepEqual(sleeps, [{ seconds: 30, level: 0 }, undefined])
})

test("values are listed once each, in order of first use, with their narrowest width", () => {
  const config = read(withRows("{value t 5} {value hall.door 6}", "{value t 3} {{value no 2}}"))
  assert.deepEqual(valueFields(config), [
    { name: "t", width: 3 },
    { name: "hall.door", width: 6 },
  ])
  const replaced = replaceValueFields("{value a 2} {{value b 2}} {value c}", ({ width }) => "#".repeat(width))
  assert.equal(replaced, "## {{value b 2}} {value c}")
})

test("a value that is not well formed stays text, with a warning", () => {
  for (const text of [
    "{value}",
    "{value temp}",
    "{value 4 temp}",
    "{value temp 4",
    "{value température 4}",
  ]) {
    const config = read(withRows(text))
    assert.deepEqual([config.screens[0].rows[0].text, valueFields(config)], [text, []])
    assert.match(valueWarnings(text).join(), /shown as typed.*\{value temp 4\}/)
  }
  assert.deepEqual(valueWarnings("{values} {{value}} {value temp 4}"), [])
})

const REFUSED: [what: string, keys: object, message: RegExp][] = [
  ["a parallel pin with a backpack", onBackpack({ rs: 2 }), /pins\.rs: the backpack drives this line/],
  ["R/W with a backpack", onBackpack({ rw: 2 }), /pins\.rw: .* does not read/],
  ["PWM contrast with a backpack", onBackpack({ contrast: 2 }), /pins\.contrast: .* own potentiometer/],
  ["SDA with no backpack", { pins: { sda: 4 } }, /pins\.sda: .* Add "backpack"/],
  ["SDA and SCL swapped", onBackpack({ sda: 5, scl: 4 }), /pins\.sda: GPIO 5 cannot be SDA/],
  ["an even SCL", onBackpack({ scl: 8 }), /pins\.scl: GPIO 8 cannot be SCL/],
  ["pins of two I²C blocks", onBackpack({ sda: 2 }), /pins\.sda: GPIO 2 is on another I²C block .* GPIO 5/],
  ["a key on SDA", onBackpack({ keys: { up: 4 } }), /pins\.keys\.up: GPIO 4 is already used by pins\.sda/],
  ["a one-way shifter on I²C", { backpack: "pcf8574", levelShifter: "one-way" }, /both ways/],
  ["a shifter on a 3.3 V module", { module: "1602 3V3", levelShifter: "one-way" }, /would feed it 5 V/],
  ["hexadecimal with no 0x", { backpack: { address: 27 } }, /backpack\.address: .* write "0x27"/],
  ["an 8-bit address", { backpack: { address: "0x7E" } }, /write "0x3F"/],
  ["another chip's address", { backpack: { type: "mcp23008", address: 63 } }, /"0x20" to "0x27"\), not 63/],
  ["a bus too fast", { backpack: { khz: 1000 } }, /backpack\.khz: .* from 10 to 400/],
  ["a 40x4 on a backpack", { module: "40x4", backpack: "pcf8574" }, /two enable lines/],
  ["a second enable on a 16x2", { pins: { e2: 22 } }, /pins\.e2: only a 40x4/],
  ["a list of keys", { pins: { keys: [10] } }, /pins\.keys: expected names and pins/],
  ["a key's name with a space", { pins: { keys: { "page up": 10 } } }, /a key's name has/],
  ["two keys of one name", { pins: { keys: { up: 10, UP: 11 } } }, /pins\.keys\.up has this name/],
  ["26 keys", { pins: { keys: Object.fromEntries(numbered(26, (n) => [`k${n}`, n])) } }, /at most 25/],
  ["sleep with no backlight pin", { backlightSleep: 60 }, /backlightSleep: no pin switches/],
  [
    "a dim sleep with no PWM",
    { backpack: true, backlightSleep: { seconds: 5, level: 0.5 } },
    /only on or off/,
  ],
  ["a value wider than the screen", withRows("{value t 17}"), /rows\[0\]: .* width from 1 to 16/],
  ["33 values", withRows(numbered(33, (n) => `{value v${n} 1}`).join("")), /33 values .* at most 32/],
]
for (const [what, keys, message] of REFUSED) {
  test(`${what} is refused with its key and cause`, () => {
    assert.match(
      refusal(() => read(keys)),
      message,
    )
  })
}
