import assert from "node:assert/strict"
import { test } from "node:test"
import { findBoard, findModule, resolveConfig } from "../../../src/host/config/index.js"
import { connections } from "../../../src/tools/wiring/connections.js"
import { refusal } from "./support.js"

const FIVE_VOLT_NAMES: Record<string, string[]> = {
  "8x1": ["NHD-0108HZ-FSW-GBW", "0801"],
  "8x2": ["NHD-0208AZ-RN-YBW", "WH0802A-YYH-CT", "LCD0802", "2x8"],
  "12x2": ["NHD-0212WH-AYYH-JT#", "WH1202A", "12x2", "2 x 12"],
  "16x1": ["NHD-0116AZ-FL-GBW", "WH1601A-NYG-CT", "1601A"],
  "16x2": [
    ...["NHD-0216K1Z-FL-YBW", "nhd 0216k1z fl ybw", "NHD0216K1ZFLYBW", "NHD-02161Z-FSY-YBW-C"],
    ...["NHD-0216K1Z-NS(RGB)-FBW-REV1", "NHD-0216BZ-RN-YBW", "Newhaven NHD-0216HZ-FSW-FBW LCD module"],
    ...["1602", "1602A", "LCD1602", "lcd 1602", "LCD-1602A", "1602A-1 V2.0", "ＬＣＤ１６０２", "1602 LCD 5V"],
    ...["WH1602B-TMI-ET#", "wh1602b2-tmi-et", "Winstar WH1602D", "WH-1602L"],
    ...["JHD162A", "GDM1602K", "TC1602A-01T", "RC1602B-BIW-CSX", "CFAH1602B-TMI-JT", "MC21605A6W-FPTLW"],
    ...["HD44780 1602 16x2 Character LCD, 5x8 dots, 80x36mm", "16 by 2", "16х2", "LCD 16*2"],
    ...["LM016L", "DEM 16216 SYH-LY", "DMC-16207", "МТ-16S2H", "LCM-S01602DTR/M", "LCD-016N002B-CFH-ET"],
    ...["16 characters x 2 Lines", "2 lines, 16 chars", "Displaytech 162B", "LCD1602 80 x 36 x 12 mm"],
  ],
  "16x4": ["NHD-0416BZ-FL-YBW", "WH1604A", "1604A"],
  "20x2": ["NHD-0220GZ-FL-GBX", "NHD-0220GZ-FL-GBW-V2", "NHD-0220FZ-FSW-GBW-P", "WH2002A", "2002"],
  "20x4": [
    "NHD-0420DZ-FL-YBW",
    "NHD-0420E2Z-NSW-BBW",
    "2004A",
    "LCD2004A",
    "QC2004A",
    "JHD204A",
    "LM044L",
    "4 Zeilen 20 Zeichen",
    "WH2004A-YYH-CT",
  ],
  "24x2": ["NHD-0224WH-ATDI-ET#", "WH2402A", "2402"],
  "40x2": ["NHD-0240AZ-FL-YBW", "WH4002A", "LCD4002"],
  "40x4": [
    "NHD-0440AZ-FL-YBW",
    "NHD-0440WH-ATFH-JT#",
    "WH4004A-YYH-JT",
    "4004",
    "LCD4004A",
    "4x40",
    "MC44005A6W",
  ],
}

const LOW_VOLTAGE_NAMES = [
  ...[
    "NHD-0420DZ-FL-YBW-33V3",
    "NHD-0216HZ-FSW-FBW-33V3C",
    "NHD-0208AZ-RN-YBW-33V",
    "NHD-0220FZ-FSW-GBW-P-3V3",
  ],
  ...[
    "NHD-0220GZ-FL-GBW-33V3",
    "nhd0420dzflybw33v3",
    "LCD1602 3.3V",
    "1602A (3,3 V)",
    "20x4-3V3",
    "WH1602B 3.3V",
  ],
]

const UNSUPPORTED: [reason: RegExp, names: string[]][] = [
  [
    /chip-on-glass/,
    ["NHD-C0216CiZ-FSW-FBW-3V3", "NHD-C0220BiZ-FSW-FBW-3V3M", "NHD-C12832A1Z", "WO1602G", "AQM0802A"],
  ],
  [
    /serial module/,
    [
      "NHD-0420D3Z-FL-GBW-V3",
      "NHD-0216K3Z-NSW-BBW-V3",
      "nhd0220d3z",
      "WH1602B3",
      "SerLCD 16x2",
      "0216K3Z-FL-GBW",
      "Grove - 16x2 LCD",
      "LK204-25",
      "Serial LCD 20x4",
    ],
  ],
  [
    /graphic module/,
    [
      "NHD-240128WG-ATFH-VZ#",
      "NHD-12864AZ-FL-YBW",
      "NHD-2.4-240320CF",
      "WG12864B",
      "LCD12864",
      "128x64",
      "12232",
      "Nokia 5110",
    ],
  ],
  [
    /OLED/,
    [
      "NHD-0216KZW-AB5",
      "NHD-0420CW-AB3",
      "NHD-0420DZW-AY5",
      "nhd0220dzwag5",
      "NHD-0216AW-SB3",
      "WEH001602A",
      "REC001602A",
      "1602 OLED",
      "SSD1306",
    ],
  ],
  [/vacuum fluorescent/, ["M0216SD-162SDAR2-1", "CU20025ECPB", "20x2 VFD"]],
  [/at most 80 characters/, ["20x5", "41x2", "24x4", "16x3", "81x1", "NHD-0480AZ"]],
  [/Give the name on its label/, ["HD44780", "ST7066U", "PCF8574", "LCD", "NHD", "0x27"]],
  [/several sizes/, ["LCD1602 / LCD2004"]],
  [/both 3\.3 V and 5 V/, ["LCD1602 3.3V/5V"]],
]

function wire(module: string, pin: string): (string | undefined)[] {
  const { to, through } = connections(resolveConfig({ module })).find(({ name }) => name === pin)!
  return [to, through]
}

for (const [size, names] of Object.entries(FIVE_VOLT_NAMES)) {
  test(`names of a ${size} give its size, 5 V and the safe backlight resistor`, () => {
    for (const name of names) {
      const { columns, rows } = findModule(name)
      assert.deepEqual(
        [name, `${columns}x${rows}`, wire(name, "VDD")[0], wire(name, "LED+")[1]],
        [name, size, "VBUS (pin 40)", "150 Ω"],
      )
    }
  })
}

test("a 3.3 V part gets 3.3 V, no level shifter and the safe backlight resistor", () => {
  for (const name of LOW_VOLTAGE_NAMES) {
    assert.deepEqual(
      [name, wire(name, "VDD")[0], wire(name, "RS"), wire(name, "LED+")[1]],
      [name, "3V3 (pin 36)", ["GP16 (pin 21)", undefined], "150 Ω"],
    )
  }
})

test("any size that one controller can have is a module", () => {
  for (const rows of [1, 2, 4]) {
    for (let columns = 1; columns <= 80 / rows; columns++) {
      const module = findModule(`${columns}x${rows}`)
      assert.deepEqual([module.columns, module.rows], [columns, rows])
    }
  }
})

test("Newhaven's and Winstar's 16x1 are wired as 8x2, and a plain one only if its name says so", () => {
  const splits = ["NHD-0116AZ-FL-GBW", "WH1601A", "1601 split", "1601"].map((name) => findModule(name).split)
  assert.deepEqual(splits, [true, true, true, undefined])
})

test("a name that says I²C brings the usual backpack, unless the file says otherwise", () => {
  for (const module of ["LCD1602 I2C", "IIC/I2C/TWI 2004 Serial LCD", "1602 I²C"]) {
    const types = [undefined, "mjkdz", false].map(
      (backpack) => resolveConfig({ module, backpack }).backpack?.type,
    )
    assert.deepEqual(types, ["pcf8574", "mjkdz", undefined])
  }
})

test("a name that denies I²C brings no backpack", () => {
  for (const module of ["1602 without I2C", "LCD2004 (no I2C backpack)", "16x2 parallel, not serial"]) {
    assert.equal(resolveConfig({ module }).backpack, undefined, module)
  }
})

test("Winstar's CT parts have the Cyrillic ROM, unless the file says otherwise", () => {
  const files = [
    { module: "WH1602B-YYK-CTK#" },
    { module: "WH1602B-YYK-CT", rom: "A02" },
    { module: "WH1602B-YYH-JT" },
  ]
  assert.deepEqual(
    files.map((file) => resolveConfig(file).rom),
    ["cyrillic", "A02", "A00"],
  )
})

test("a module's name is short ASCII, and reads back as the same module", () => {
  const long = `NHD-0216K1Z-${"ABC-".repeat(40)}é 3.3 V I2C`
  for (const name of [...Object.values(FIVE_VOLT_NAMES).flat(), ...LOW_VOLTAGE_NAMES, long]) {
    const module = findModule(name)
    assert.match(module.name, /^[!-~]{3,39}$/)
    assert.deepEqual(findModule(module.name), module)
  }
})

for (const [reason, names] of UNSUPPORTED) {
  test(`${names[0]} and its like are refused with the reason, and no other part is named`, () => {
    for (const name of names) {
      const message = refusal(() => findModule(name, "--module"))
      assert.match(message, reason)
      assert.doesNotMatch(message.replace(name, ""), /Did you mean|NHD-/)
    }
  })
}

test("a Pico goes by its shop names too", () => {
  const ids = ["Raspberry Pi Pico H", "Pico WH", "RPi Pico", "Pi Pico W"].map((name) => findBoard(name).id)
  assert.deepEqual(ids, ["pico", "pico_w", "pico", "pico_w"])
})

test("a board that DeviceScript cannot run on is refused with the reason", () => {
  for (const [reason, names] of [
    [
      /RP2350, and DeviceScript has no runtime/,
      ["pico2", "Pico 2 W", "pico_2", "Raspberry Pi Pico 2", "XIAO RP2350"],
    ],
    [
      /not an RP2040 or an ESP32/,
      ["Arduino Uno", "nano", "mega2560", "Teensy 4.0", "STM32 Blue Pill", "micro:bit"],
    ],
    [/ESP8266/, ["esp8266", "NodeMCU", "Wemos D1 mini"]],
    [/not an ESP32, -S2, -S3 or -C3/, ["ESP32-C6", "seeed_xiao_esp32c6"]],
    [/a computer/, ["Raspberry Pi 4", "rpi", "Pi Zero 2 W"]],
  ] as const) {
    for (const name of names)
      assert.match(
        refusal(() => findBoard(name)),
        reason,
      )
  }
})

test("no board, ROM or backpack is suggested because its name is similar", () => {
  for (const keys of [{ board: "picow2" }, { board: "esp32" }, { rom: "A01" }, { backpack: "mcp23017" }]) {
    assert.doesNotMatch(
      refusal(() => resolveConfig({ module: "16x2", ...keys })),
      /Did you mean/,
    )
  }
})
