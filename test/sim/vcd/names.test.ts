import assert from "node:assert/strict"
import { test } from "node:test"
import { Line } from "../../../src/sim/model/lines.js"
import { parseSignalMap } from "../../../src/sim/vcd/index.js"
import { rowsOf } from "../../support/pin-driver.js"
import { CONTROL, decode, dump, HELLO, helloSamples, numbered, refusal, type Signals } from "./support.js"

const { rs, rw, e } = Line
const HIGH: Line[] = [7, 6, 5, 4]
const BYTE: Line[] = [...HIGH, 3, 2, 1, 0]
const CHANNELS: Signals = { D0: rs, D1: e, D2: 4, D3: 5, D4: 6, D5: 7, D6: [], D7: [] }

const FOUND: [what: string, busWidth: 4 | 8, signals: Signals, map?: string][] = [
  ["RS, EN and D4", 4, { RS: rs, EN: e, ...numbered("D", 4) }],
  ["R/W, Enable and DB0", 8, { RS: rs, "R/W": rw, Enable: e, ...numbered("DB", 0) }],
  ["names with a prefix and spaces", 4, { LCD_RS: rs, "LCD E": e, ...numbered("lcd-data ", 4) }],
  [
    "DB4 beside spare channels",
    4,
    { ...CONTROL, ...numbered("DB", 4), D0: [], D1: [], D2: [], D3: [], D7: [] },
  ],
  ["D4 beside two spare channels", 4, { ...CONTROL, D2: [], D3: [], ...numbered("D", 4) }],
  ["an 8-bit vector", 8, { ...CONTROL, "data [7:0]": BYTE }],
  ["a vector without a range", 8, { ...CONTROL, db: BYTE }],
  ["a vector numbered upwards", 8, { ...CONTROL, "d[0:7]": BYTE.toReversed() }],
  ["a vector 7 to 4", 4, { ...CONTROL, "lcd_d[7:4]": HIGH }],
  ["a vector 3 to 0", 4, { ...CONTROL, "lcd_d[3:0]": HIGH }],
  ["a vector split into bits", 8, { ...CONTROL, ...numbered("data[", 0, 7, "]") }],
  ["the outermost of two like names", 4, { "top.rs": rs, "top.uart.en": [], "top.en": e, "top.d": HIGH }],
  ["an analyser's channels, by a map", 4, CHANNELS, "rs=D0,e=D1,d4=D2,d5=D3,d6=D4,d7=D5"],
  ["a map in other spellings", 4, CHANNELS, "RS=d0, EN = d1,DB4=D2,DB5=D3,DB6=D4,DB7=D5,"],
  [
    "a map of only the control lines",
    4,
    { D0: rs, D1: e, D2: [], D3: [], ...numbered("D", 4) },
    "rs=D0,e=D1",
  ],
  [
    "a map of bits of one port",
    4,
    { "portb[5:0]": [...HIGH, e, rs] },
    "rs=portb[0],e=portb[1],data=portb[5:2]",
  ],
  ["a map with a scope", 4, { rs, "top.a.e": [], "top.b.e": e, d: HIGH }, "e=b.e"],
]

for (const [what, busWidth, signals, map = ""] of FOUND) {
  test(`The lines are found from ${what}`, () => {
    const capture = decode(dump(helloSamples(busWidth), signals), { map: parseSignalMap(map) })
    assert.deepEqual([rowsOf(capture), capture.busWidth, capture.violations], [HELLO, busWidth, []])
  })
}

const REFUSED: [what: string, signals: Signals, map: string, message: RegExp][] = [
  ["Unnamed channels", CHANNELS, "", /no signal for rs, e\. .*--map rs=SIGNAL,e=SIGNAL\. .* has "D0", "D1"/],
  ["Three data lines", { ...CONTROL, ...numbered("DB", 5) }, "", /no signal for d4\./],
  ["Two signals that could be E", { rs, "a.e": e, "b.en": [], d: HIGH }, "", /"a\.e" and "b\.en" could be e/],
  ["Two such signals outside any scope", { rs, e, en: [], d: HIGH }, "", /both "e" and "en" could be e/],
  ["Mapped names that are not there", CHANNELS, "rs=D9", /no signal "D9"/],
  [
    "Mapped names that are there twice",
    { rs, "a.x": e, "b.x": [], d: HIGH },
    "e=x",
    /several signals are called "x"/,
  ],
  ["Vectors mapped to one line", { e, port: HIGH }, "rs=port", /Choose a bit, as in rs=NAME\[0\]/],
  ["Buses of another width", { ...CONTROL, port: BYTE }, "data=port[5:0]", /must be 4 or 8 bits wide/],
  ["Two lines mapped to one signal", CHANNELS, "rs=D0,e=D0", /rs and e are both "D0"/],
]

for (const [what, signals, map, message] of REFUSED) {
  test(`${what} are refused with the cause`, () => {
    assert.match(refusal(dump(helloSamples(4), signals), { map: parseSignalMap(map) }), message)
  })
}

test("A map that is not LINE=SIGNAL is refused with the lines' names", () => {
  for (const map of ["rs", "rs=", "clock=D0", "d8=D0", "e3=D0"]) {
    assert.throws(() => parseSignalMap(map), {
      code: "bad-argument",
      message: /The lines are d0, .*, e, data\./,
    })
  }
})
