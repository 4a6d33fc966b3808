import assert from "node:assert/strict"
import { test } from "node:test"
import { gzipSync } from "node:zlib"
import { CAPTURE_LIMITS, CaptureDecoder, checkCaptureSize, parseRate } from "../../../src/sim/vcd/index.js"
import { rowsOf } from "../../support/pin-driver.js"
import { CONTROL, decode, dump, GLASS, HELLO, helloSamples, numbered, refusal } from "./support.js"

const SIGNALS = { ...CONTROL, ...numbered("d", 4) }
const CLEAN = dump(helloSamples(4), SIGNALS)
const HEADER = dump([], SIGNALS)
const declare = (vcd: string, declarations: string) =>
  vcd.replace("$enddef", () => `${declarations}\n$enddef`)

test("Every timescale gives the same times", () => {
  const timescales = {
    "1us": 1000,
    "100 ns": 100,
    "\n\t10ns\n": 10,
    "100 ps": 0.1,
    "1 fs": 1e-6,
    "0.5 µs": 500,
    "1 ms": 1e6,
  }
  for (const [timescale, tickNs] of Object.entries(timescales)) {
    const stretch = tickNs > 1000 ? 1000 : 1
    const samples = helloSamples(4).map(([timeNs, levels]): [number, number] => [timeNs * stretch, levels])
    const capture = decode(dump(samples, SIGNALS, timescale, tickNs))
    assert.deepEqual(capture.operations, decode(dump(samples, SIGNALS)).operations, timescale)
    assert.deepEqual([rowsOf(capture), capture.violations], [HELLO, []], timescale)
  }
})

const SAME: Record<string, string | Buffer> = {
  "CRLF line ends": CLEAN.replaceAll("\n", "\r\n"),
  "no line ends at all": CLEAN.replaceAll("\n", " ").trimEnd(),
  "a byte-order mark": `\uFEFF${CLEAN}`,
  "little-endian UTF-16": Buffer.from(`\uFEFF${CLEAN}`, "utf16le"),
  "big-endian UTF-16": Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16(),
  "comments among the changes": CLEAN.replace(/^#/gm, "$comment 1! #5 $end\n#"),
  "VHDL's weak levels": CLEAN.replace(/^0/gm, "L").replace(/^1/gm, "H"),
  "undriven lines, which are pulled up but for E": CLEAN.replace(/^(1(?!")|0(?="))/gm, "z"),
  "one-bit vectors": CLEAN.replace(/^([01])/gm, "b$1 "),
  "real and string signals": declare(CLEAN, "$var real 64 v vdd $end $var string 1 w state $end").replace(
    /^#.*/gm,
    "$& r4.98 v sidle w",
  ),
  "an alias of E": declare(CLEAN, '$var wire 1 " en $end'),
  "an identifier that looks like a label of sigrok's": CLEAN.replace(/^1!/gm, "H!").replaceAll("!", "a:"),
  "its last word cut short": `${CLEAN}#57`,
}

for (const [what, vcd] of Object.entries(SAME)) {
  test(`A capture with ${what} reads as a clean one, whole or a byte at a time`, () => {
    assert.deepEqual(decode(vcd), decode(CLEAN))
    assert.deepEqual(decode(vcd, {}, 1), decode(CLEAN))
  })
}

test("A pulse that is shorter than a tick still counts", () => {
  const capture = decode(dump(helloSamples(4), SIGNALS, "10 us", 10_000))
  assert.equal(capture.enablePulses, decode(CLEAN).enablePulses)
  assert.deepEqual(rowsOf(capture), HELLO)
})

const REFUSED: [what: string, vcd: string | Buffer, message: RegExp][] = [
  ["An empty file", "", /empty, cut short or no VCD/],
  ["A header that is cut short", HEADER.slice(0, 60), /ends before \$enddefinitions/],
  ["A CSV export", "Time [s],Channel 0\n0.0,1\n", /line 1: "Time" is no VCD keyword/],
  ["A zip file", "PK\x03\x04....", /sigrok-cli -i FILE\.sr -O vcd/],
  ["A compressed file", gzipSync(CLEAN), /zcat FILE/],
  ["A file without a timescale", CLEAN.replace(/^.*/, ""), /times have no unit/],
  ["An unknown unit", CLEAN.replace("1 ns", "1 week"), /timescale "1week"/],
  ["A $var without a name", declare(CLEAN, "$var wire 1 $end"), /line 8: a \$var needs/],
  ["Time that runs backwards", `${HEADER}#5\n#4\n`, /line 10: time runs backwards at "#4"/],
  ["A time that is no number", `${HEADER}#5e3\n`, /"#5e3" is not a time/],
  ["An undeclared identifier", `${HEADER}#0 1?\n`, /no \$var declares "\?"/],
  ["An analogue value on a line", `${HEADER}#0 r3.3 !\n`, /"r3\.3" is not a logic level/],
  ["A word with a terminal escape in it", `${HEADER}\u009b2J\n`, /"\?2J" is neither a time nor a value/],
  ["A time past the limit", `${HEADER}#${101 * 86_400e9}\n`, /limit of 100 days/],
  ["A word past the limit", HEADER + "b1".repeat(40_000), /limit of 64 KiB/],
  ["A header past the limit", `$comment ${"word ".repeat(2_000_000)}`, /limit of 8 MiB/],
]

for (const [what, vcd, message] of REFUSED) {
  test(`${what} is refused with the cause`, () => assert.match(refusal(vcd), message))
}

test("A capture may be 4 GiB and no more, also as a stream", () => {
  assert.doesNotThrow(() => checkCaptureSize(4 * 2 ** 30, "a.vcd"))
  const decoder = new CaptureDecoder(GLASS)
  decoder.write(Buffer.from(HEADER))
  // The size is checked before the content, so a length alone stands in for the rest.
  const rest = { length: CAPTURE_LIMITS.bytes - HEADER.length + 1 } as Uint8Array
  assert.throws(() => decoder.write(rest), /larger than the 4 GiB/)
})

test("A sample rate is read with or without its unit", () => {
  const rates = ["24 MHz", "500k", "1.5GHz", "200", "0", "fast", "-1k"].map(parseRate)
  assert.deepEqual(rates, [24e6, 5e5, 1.5e9, 200, undefined, undefined, undefined])
})
