import assert from "node:assert/strict"
import { test } from "node:test"
import { type Pins, resolveConfig } from "../../../src/host/config/index.js"
import { refusal } from "./support.js"

function read(pins: object, others: object = {}): Pins {
  return resolveConfig({ module: "16x2", pins, ...others }).pins
}

test("pins that are left out come from the board's wiring", () => {
  assert.deepEqual(read({ e: 2, button: 3 }), { rs: 16, e: 2, data: [18, 19, 20, 21], button: 3 })
})

test("eight data pins keep their order", () => {
  assert.deepEqual(read({ data: [7, 6, 5, 4, 3, 2, 1, 0] }).data, [7, 6, 5, 4, 3, 2, 1, 0])
})

test("a pin may be written as people write it", () => {
  for (const rs of ["2", "02", "GP2", "gp2", "GPIO2", "GPIO 2", "IO2", " GP2 ", "ＧＰ２"]) {
    assert.equal(read({ rs }).rs, 2)
  }
})

test("a backlight is active-high and dimmable unless it says otherwise", () => {
  assert.deepEqual(read({ backlight: "GP15" }).backlight, { pin: 15, activeLow: false, dimmable: true })
  const backlight = { pin: 15, activeLow: true, dimmable: false }
  assert.deepEqual(read({ backlight }).backlight, backlight)
})

test("an input-only pin is refused with the free outputs", () => {
  assert.equal(
    refusal(() => read({ e: 34 }, { board: "esp32_devkit_c" })),
    "devicescript.json: pins.e: GPIO 34 is input-only on esp32_devkit_c. Free outputs: 4, 13, 14, 23, 26, 27, 32, 33.",
  )
})

const REFUSED: [what: string, pins: object, others: object, message: RegExp][] = [
  [
    "a strapping pin",
    { rs: 12 },
    { board: "esp32_devkit_c" },
    /pins\.rs: GPIO 12 is a strapping pin.*Free outputs: 4,/,
  ],
  ["a flash pin", { rs: 6 }, { board: "esp32_devkit_c" }, /GPIO 6 is wired to the flash/],
  ["a USB pin", { rs: 19 }, { board: "esp32s3_devkit_m" }, /GPIO 19 is a USB data line/],
  [
    "a pin that the chip lacks",
    { rs: 40 },
    {},
    /GPIO 40 is not among the pins .* on pico\. Free outputs: 0,/,
  ],
  [
    "a button with no pull-up",
    { button: 34 },
    { board: "esp32_devkit_c" },
    /internal pull-up.*Free pins: 4,/,
  ],
  [
    "a pin used twice",
    { rs: 2, data: [3, 4, "GP2", 5] },
    {},
    /pins\.data\[2\]: GPIO 2 is already used by pins\.rs\. Free outputs: 0, 1, 6,/,
  ],
  [
    "a pin of the default wiring",
    { rs: 20 },
    {},
    /pins\.rs: GPIO 20 is already used by pins\.data in the board's default wiring/,
  ],
  ["a pin too many", { backlight: 20, button: 20 }, { board: "esp32c3_supermini" }, /No pin is free/],
  [
    "a board's own label",
    { rs: "D4" },
    { board: "seeed_xiao_esp32c3" },
    /For D4 on seeed_xiao_esp32c3, write 6\./,
  ],
  ["a fraction", { rs: 1.5 }, {}, /pins\.rs: expected a GPIO number such as 16 or "GP16", not 1\.5\./],
  [
    "a bus of five lines",
    { data: [1, 2, 3, 4, 5] },
    {},
    /pins\.data: expected a list of 4 pins .* but it has 5\./,
  ],
  ["R/W with no two-way shifter", { rw: 22 }, {}, /pins\.rw: .*5 V.*"levelShifter": "two-way"/],
  [
    "a backlight that the module lacks",
    { backlight: 15 },
    { module: "NHD-0208BZ-RN-YBW" },
    /pins\.backlight: .* has no backlight/,
  ],
  ["a backlight with no pin", { backlight: { activeLow: true } }, {}, /pins\.backlight\.pin: missing/],
]
for (const [what, pins, others, message] of REFUSED) {
  test(`${what} is refused`, () =>
    assert.match(
      refusal(() => read(pins, others)),
      message,
    ))
}

test("two PWM pins on one RP2040 slice are refused, and only pins of other slices are offered", () => {
  for (const contrast of [11, 26, 27]) {
    const message = refusal(() => read({ backlight: 10, contrast }))
    assert.match(message, /pins\.contrast: GPIO \d+ shares a PWM slice with the backlight on GPIO 10/)
    assert.match(message, /Free outputs: 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 13, 14, 15, 22, 28\.$/)
  }
})

test("neighbouring pins are fine for a backlight that is not dimmed, and on an ESP32", () => {
  assert.equal(read({ backlight: { pin: 10, dimmable: false }, contrast: 11 }).contrast, 11)
  assert.equal(read({ backlight: 32, contrast: 33 }, { board: "esp32_devkit_c" }).contrast, 33)
})
