import assert from "node:assert/strict"
import { test, type TestContext } from "node:test"
import { LcdError } from "../../../src/host/errors.js"
import { Line } from "../../../src/sim/model/lines.js"
import { jsonReport, parseSignalMap, textReport } from "../../../src/sim/vcd/index.js"
import { dice, pick, type Dice } from "../../support/dice.js"
import { CONTROL, decode, dump, helloSamples, numbered, record, writeHello } from "./support.js"

const RUNS = process.env.NIBBLE_LCD_LONG === "1" ? 100_000 : 1000

const PORT = dump(helloSamples(4), { "top.port[5:0]": [7, 6, 5, 4, Line.e, Line.rs] })
const VECTOR = dump(
  helloSamples(8),
  { "tb.rs": Line.rs, "tb.en": Line.e, "tb.db [7:0]": [7, 6, 5, 4, 3, 2, 1, 0] },
  "10ps",
  0.01,
)
const SIGROK = `META samplerate: 1000000\n$comment Acquisition with 6/8 channels at 1 MHz $end\n${dump(helloSamples(4), { ...CONTROL, ...numbered("D", 4) }, "1 us", 1000)}A0: 3.3 V\n`
const FILES = [
  ...[VECTOR, SIGROK, record((driver) => writeHello(driver.start(4)).instruction(0x80).read(1))].map((text) =>
    Buffer.from(text),
  ),
  Buffer.from(`\uFEFF${VECTOR}`, "utf16le"),
]
const TOKENS = [
  ..."#$bxzr01[]:.,= \n\0\x1b\u009b",
  ...[" $end ", " $var wire 99999999999 ! d ", " $scope ", " $upscope $end ", " $comment ", " $dumpoff "],
  ...[" $enddefinitions $end ", "9".repeat(400), "[999999:0]", "__proto__", "😀"],
]

function mutated(roll: Dice, original: Buffer): Buffer {
  let bytes = original
  for (let edits = 1 + roll(3); edits > 0; edits--) {
    // Half of the edits go to the header, which is short and has most of the grammar.
    const at = roll(Math.min(bytes.length, pick(roll, [400, Infinity])) + 1)
    const from = roll(bytes.length + 1)
    const inserts = [
      Buffer.of(),
      Buffer.of(roll(256)),
      Buffer.from(pick(roll, TOKENS)),
      bytes.subarray(from, from + roll(60)),
    ]
    const removed = pick(roll, [0, 0, 1, 1, 2, roll(40), roll(bytes.length + 1)])
    bytes = Buffer.concat([bytes.subarray(0, at), pick(roll, inserts), bytes.subarray(at + removed)])
  }
  return bytes
}

/** The reports, or the message of the refusal. */
function outcome(action: () => ReturnType<typeof decode>): { json: string } | { message: string } {
  try {
    const capture = action()
    assert.doesNotMatch(textReport({}).ending(capture), /undefined|NaN|Infinity/)
    const report = jsonReport()
    const json = capture.operations.map(report.operation).join("") + report.ending(capture)
    assert.equal(JSON.parse(json).visible.flat().filter(Number.isInteger).length, 32)
    return { json }
  } catch (error) {
    if (!(error instanceof LcdError)) throw error
    assert.match(error.message, /^[^\p{Cc}]{10,1500}$/u)
    return { message: error.message }
  }
}

function survive(context: TestContext, next: () => Buffer, check: (input: Buffer) => object): void {
  let accepted = 0
  for (let run = 0; run < RUNS; run++) {
    const input = next()
    try {
      if ("json" in check(input)) accepted++
    } catch (cause) {
      throw new Error(`mutation ${run}, in base64: ${input.toString("base64")}`, { cause })
    }
  }
  context.diagnostic(`${RUNS} mutations, ${accepted} decoded, ${RUNS - accepted} refused`)
  assert.ok(accepted > 0 && accepted < RUNS)
}

test("A damaged capture gives a report or a short refusal, the same however it is cut into chunks", (context) => {
  const roll = dice(1364)
  survive(
    context,
    () => mutated(roll, pick(roll, FILES)),
    (bytes) => {
      const whole = outcome(() => decode(bytes))
      assert.deepEqual(
        outcome(() => decode(bytes, {}, 1 + roll(500))),
        whole,
      )
      return whole
    },
  )
})

test("A damaged map gives a report or a short refusal", (context) => {
  const roll = dice(780)
  const map = Buffer.from("rs=top.port[0],EN=port[1],data=port[5:2]")
  survive(
    context,
    () => mutated(roll, map),
    (text) => outcome(() => decode(PORT, { map: parseSignalMap(text.toString()) })),
  )
})
