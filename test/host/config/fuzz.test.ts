import assert from "node:assert/strict"
import { test, type TestContext } from "node:test"
import { runtimePins } from "../../../src/host/config/index.js"
import { parseConfig } from "./parse.js"
import { LcdError } from "../../../src/host/errors.js"
import { wiringSvg } from "../../../src/tools/wiring/diagram.js"
import { wiringText } from "../../../src/tools/wiring/text.js"
import { type Dice, dice, pick } from "../../support/dice.js"
import { mutatedJson, MUTATIONS } from "./mutations.js"
import { FULL_CONFIG } from "./support.js"

const TEXT = `\uFEFF// the hall\r\n${JSON.stringify(FULL_CONFIG, undefined, 1)} /* end */`
const FILES = [
  Buffer.from(TEXT),
  Buffer.from(TEXT),
  Buffer.from(TEXT, "utf16le"),
  Buffer.from(TEXT, "utf16le").swap16(),
]
const TOKENS = [...'{}[],:"\\\n\0\x1b-', "//", "/*", "*/", "\\u", "1e999", "null", "\uFEFF", "\u2028", "😀"]

function mutatedBytes(roll: Dice): Buffer {
  let bytes: Buffer = pick(roll, FILES)
  for (let edits = 1 + roll(3); edits > 0; edits--) {
    const [at, from] = [roll(bytes.length + 1), roll(bytes.length + 1)]
    const inserts = [
      Buffer.of(),
      Buffer.of(roll(256)),
      Buffer.from(pick(roll, TOKENS)),
      bytes.subarray(from, from + roll(40)),
    ]
    const removed = pick(roll, [0, 0, 1, 1, 2, roll(20), roll(bytes.length + 1)])
    bytes = Buffer.concat([bytes.subarray(0, at), pick(roll, inserts), bytes.subarray(at + removed)])
  }
  return bytes
}

function survive(context: TestContext, next: () => Buffer): void {
  let accepted = 0
  for (let run = 0; run < MUTATIONS; run++) {
    const bytes = next()
    try {
      const config = parseConfig(bytes)
      const pins = runtimePins(config)
      assert.equal(config.board.usable.filter(({ gpio }) => pins.includes(gpio)).length, pins.length)
      assert.doesNotMatch(wiringText(config) + wiringSvg(config), /undefined|NaN|Infinity/)
      accepted++
    } catch (error) {
      // One short line that is safe to print.
      if (error instanceof LcdError && /^devicescript\.json: [^\p{Cc}]{10,1000}$/u.test(error.message))
        continue
      throw new Error(`mutation ${run}, in base64: ${bytes.toString("base64")}`, { cause: error })
    }
  }
  context.diagnostic(`${MUTATIONS} mutations, ${accepted} accepted`)
  assert.ok(accepted > 0 && accepted < MUTATIONS)
}

test("a file with damaged bytes gives a sound configuration or an LcdError", (context) => {
  const roll = dice(44780)
  survive(context, () => mutatedBytes(roll))
})

test("a file with wrong values gives a sound configuration or an LcdError", (context) => {
  const roll = dice(7066)
  survive(context, () => Buffer.from(JSON.stringify(mutatedJson(roll))))
})
