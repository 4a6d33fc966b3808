import assert from "node:assert/strict"
import { it } from "node:test"
import { fitValue } from "../../src/shared/fit-value.js"
import { dice } from "../support/dice.js"

const fit = (text: string, width: number) => Buffer.from(fitValue(Buffer.from(text), width)).toString()

it("right-aligns a value, rounds a long decimal, and never cuts a number into another", () => {
  const CASES = [
    ["", 4, "  --"], ["", 1, "-"], ["7", 3, "  7"], ["21.5", 4, "21.5"], ["21.44", 4, "21.4"], ["21,46", 4, "21,5"],
    ["123.6", 4, " 124"], ["-9.96", 4, " -10"], ["9.996", 4, "10.0"], ["99.96", 4, " 100"], ["9999.5", 4, "####"],
    ["12345", 4, "####"], ["-1234", 4, "####"], ["1,234", 4, "####"], ["1013 hPa", 4, "####"], ["1.5e+21", 4, "####"],
    ["closed", 4, "clos"], ["CO2 1250", 6, "  CO2 "], [".26", 1, "0"], ["-.267", 4, "-0.3"], ["-0.004", 4, " 0.0"],
    ["<1 000", 4, "   <"],
  ] as const // prettier-ignore
  for (const [text, width, shown] of CASES) assert.equal(fit(text, width), shown, text)
})

it("shows any decimal within half of its last digit, or as hashes", () => {
  const roll = dice(13)
  for (let turn = 0; turn < 20_000; turn++) {
    const text = ((roll(2_000_001) - 1_000_000) / 10 ** roll(7)).toFixed(roll(6))
    const width = 1 + roll(7)
    const shown = fit(text, width)
    assert.equal(shown.length, width)
    if (shown.includes("#"))
      assert.ok(Math.abs(Number(text)).toFixed(0).length + Number(text[0] === "-") > width, text)
    else {
      const step = 10 ** -(shown.split(".")[1]?.length ?? 0)
      assert.ok(Math.abs(Number(shown) - Number(text)) <= step * 0.551, `${text} as ${shown}`)
    }
  }
})
