import assert from "node:assert/strict"
import { test } from "node:test"
import { modules, resolveConfig } from "../../../src/host/config/index.js"
import { wiringText } from "../../../src/tools/wiring/text.js"
import { BACKPACK_CONFIG, FULL_CONFIG } from "../../host/config/support.js"

function wiring(json: object): { table: string[]; notes: string } {
  const [, table, notes] = wiringText(resolveConfig(json)).split("\n\n")
  const rows = table.split("\n").slice(1)
  return { table: rows.map((row) => row.trim().replace(/ {2,}/g, " | ")), notes: notes.replace(/\s+/g, " ") }
}

test("the table takes each of the module's pins to its place", () => {
  assert.deepEqual(wiring({ module: "NHD-0224WH-ATDI-JT", pins: { backlight: 15 } }).table, [
    "1 VSS | GND (pin 38)",
    "2 VDD | VBUS (pin 40)",
    "3 V0 | wiper | 10 kΩ potentiometer, 5 V to ground",
    "4 RS | GP16 (pin 21) | U1: module to pin 18, board to pin 2",
    "5 R/W | GND (pin 38)",
    "6 E | GP17 (pin 22) | U1: module to pin 17, board to pin 3",
    ...["7 DB0", "8 DB1", "9 DB2", "10 DB3"].map((pin) => `${pin} | nothing`),
    "11 DB4 | GP18 (pin 24) | U1: module to pin 16, board to pin 4",
    "12 DB5 | GP19 (pin 25) | U1: module to pin 15, board to pin 5",
    "13 DB6 | GP20 (pin 26) | U1: module to pin 14, board to pin 6",
    "14 DB7 | GP21 (pin 27) | U1: module to pin 13, board to pin 7",
    "15 LED+ | VBUS (pin 40) | 47 Ω",
    "16 LED- | GND (pin 38) | Q1, switched by GP15 (pin 20)",
  ])
})

test("every module's notes cover the supply, the shifter, R/W, E and the contrast", () => {
  for (const { name, contrastVolts } of modules) {
    const { notes } = wiring({ module: name })
    for (const phrase of [
      "needs 5 V",
      "74AHCT245",
      "R/W Tie it to ground",
      "10 kΩ from GP17 (pin 22) to ground",
      `about ${contrastVolts} V`,
    ]) {
      assert.ok(notes.includes(phrase), `${name} lacks "${phrase}"`)
    }
  }
})

test("an 8-bit bus starts at DB0", () => {
  const { table, notes } = wiring({
    module: "16x2",
    levelShifter: "none",
    pins: { data: [0, 1, 2, 3, 4, 5, 6, 7] },
  })
  assert.deepEqual([table[6], table[13]], ["7 DB0 | GP0 (pin 1)", "14 DB7 | GP7 (pin 10)"])
  assert.match(notes, /No level shifter.*out of specification/)
})

test("the module without a backlight has 14 pins", () => {
  const { table, notes } = wiring({ module: "NHD-0208BZ-RN-YBW" })
  assert.equal(table.length, 14)
  assert.match(notes, /Backlight This module has none/)
})

test("a 5 V backlight gets no series resistor, and a heavy one more base current", () => {
  const { table, notes } = wiring({ module: "NHD-0220GZ-FL-GBW", pins: { backlight: 15 } })
  assert.equal(table[14], "15 LED+ | VBUS (pin 40)")
  assert.match(notes, /base through 560 Ω to GP15/)
})

test("a plain size gets a cautious resistor and a warning to check its pin order", () => {
  const { table, notes } = wiring({ module: "20x4" })
  assert.equal(table[14], "15 LED+ | VBUS (pin 40) | 150 Ω")
  assert.match(notes, /Check it against your module/)
})

test("R/W, PWM contrast, an active-low backlight and a button each get their circuit", () => {
  const { table, notes } = wiring(FULL_CONFIG)
  assert.equal(table[2], "3 V0 | GP13 (pin 17) | 330 Ω, with 10 µF from V0 to ground")
  assert.match(table[4], /^5 R\/W \| GP22 \(pin 29\) \| U1/)
  assert.match(notes, /74LVC4245A.* GP22 \(pin 29\) to pin 2;/)
  assert.match(notes, /Q2, a second BC337, makes low mean on/)
  assert.match(notes, /Button From GP14 \(pin 19\) to ground/)
})

test("the text fits a terminal of 80 columns", () => {
  for (const json of [
    FULL_CONFIG,
    BACKPACK_CONFIG,
    { module: "20x4", board: "seeed_xiao_esp32c3", pins: { backlight: 20 } },
  ]) {
    assert.deepEqual(
      wiringText(resolveConfig(json))
        .split("\n")
        .filter((line) => line.length > 80),
      [],
    )
  }
})

test("a 40x4 has its own 18 pins, and a pull-down on each enable", () => {
  const { table, notes } = wiring({ module: "4004", levelShifter: "none" })
  assert.deepEqual(table, [
    ...["1 DB7 | GP21 (pin 27)", "2 DB6 | GP20 (pin 26)", "3 DB5 | GP19 (pin 25)", "4 DB4 | GP18 (pin 24)"],
    ...["5 DB3", "6 DB2", "7 DB1", "8 DB0"].map((pin) => `${pin} | nothing`),
    ...["9 E1 | GP17 (pin 22)", "10 R/W | GND (pin 38)", "11 RS | GP16 (pin 21)"],
    "12 V0 | wiper | 10 kΩ potentiometer, 5 V to ground",
    ...["13 VSS | GND (pin 38)", "14 VDD | VBUS (pin 40)", "15 E2 | GP26 (pin 31)", "16 NC | nothing"],
    ...["17 LED+ | VBUS (pin 40) | 150 Ω", "18 LED- | GND (pin 38)"],
  ])
  assert.match(notes, /pin names in its datasheet.*E1 Put 10 kΩ from GP17.*E2 Put 10 kΩ from GP26/)
})

test("a backpack goes through a two-way I²C level shifter, and is dimmed at its LED jumper", () => {
  const { table, notes } = wiring(BACKPACK_CONFIG)
  assert.deepEqual(table, [
    "GND | GND (pin 38)",
    "VCC | VBUS (pin 40)",
    "SDA | GP6 (pin 9) | U1: backpack to pin HV1, board to pin LV1",
    "SCL | GP7 (pin 10) | U1: backpack to pin HV2, board to pin LV2",
  ])
  assert.match(notes, /two-way I²C level shifter.*5 V to pin HV; 3\.3 V to pin LV.*Address 0x20/)
  assert.match(notes, /BC327 \(PNP\): emitter to the jumper's supply pin, collector through 150 Ω/)
  assert.match(notes, /Sleep .*dims to 10% after 60 s\. A key or an alert wakes it/)
  assert.match(notes, /Keys .* up on GP10 \(pin 14\), enter on GP11 \(pin 15\)/)
})

test("what the runtime does to a PWM pin is said only where such a pin is used", () => {
  const warnings = [
    /may not go fully off: put 10 kΩ from GP15 \(pin 20\) to 3\.3 V/,
    /0\.1 to 0\.3 V.*towards 4 V/,
  ]
  const switched = { module: "16x2", pins: { backlight: { pin: 15, activeLow: true, dimmable: false } } }
  for (const warning of warnings) {
    assert.match(wiring(FULL_CONFIG).notes, warning)
    assert.doesNotMatch(wiring(switched).notes, warning)
  }
})
