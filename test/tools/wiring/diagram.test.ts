import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { test } from "node:test"
import { findBoard, resolveConfig } from "../../../src/host/config/index.js"
import { wiringSvg } from "../../../src/tools/wiring/diagram.js"
import { needs } from "../../support/programs.js"
import { FULL_CONFIG, readProjectFile } from "../../host/config/support.js"

/** The labels of each row, from left to right. */
function rowsOf(svg: string): string[] {
  const labels = [...svg.matchAll(/<text x="([\d.]+)" y="([\d.]+)"[^>]*>([^<]*)</g)]
  const rows = new Map<string, string[]>()
  for (const [, , y, text] of labels.sort((first, second) => Number(first[1]) - Number(second[1]))) {
    rows.set(y, [...(rows.get(y) ?? []), text])
  }
  return [...rows.values()].map((row) => row.join(" | "))
}

const awkward = { ...resolveConfig(FULL_CONFIG), board: { ...findBoard("pico"), name: '<b a="1">R&D</b>' } }

test("each wire runs from its GPIO, through its shifter channel, to its pin of the module", () => {
  const rows = rowsOf(wiringSvg(resolveConfig(FULL_CONFIG)))
  const expected = [
    "GND (pin 38) | 1 | VSS",
    "VBUS (pin 40) | 2 | VDD",
    "GP13 (pin 17) | 3 | V0",
    "GP16 (pin 21) | 2 | 18 | 4 | RS",
    "GP22 (pin 29) | 3 | 17 | 5 | R/W",
    "GP17 (pin 22) | 4 | 16 | 6 | E",
    "leave open | 7 | DB0",
    "GP18 (pin 24) | 21 | 3 | 11 | DB4",
    "GP21 (pin 27) | 18 | 6 | 14 | DB7",
    "GP14 (pin 19) | button",
  ]
  assert.deepEqual(
    expected.filter((row) => !rows.includes(row)),
    [],
  )
})

test("a module without a backlight has no LED pins", () => {
  assert.doesNotMatch(wiringSvg(resolveConfig({ module: "NHD-0208BZ-RN-YBW" })), /LED/)
})

test("text is escaped", () => {
  const svg = wiringSvg(awkward)
  assert.doesNotMatch(svg, /<b |&D/)
  assert.ok(svg.includes("&#60;b a=&#34;1&#34;&#62;R&#38;D&#60;/b&#62;"))
})

test("another program can draw the file", needs("rsvg-convert"), () => {
  const png = execFileSync("rsvg-convert", { input: wiringSvg(awkward) })
  assert.equal(png.toString("latin1", 1, 4), "PNG")
})

test("each of the manual's pictures is the diagram of the example above it", () => {
  const pairs = [...readProjectFile("docs/wiring.md").matchAll(/```json\n([^`]*)```\s+!\[.*\]\((.*)\)/g)]
  assert.equal(pairs.length, 2)
  for (const [, example, file] of pairs) {
    assert.equal(readProjectFile(`docs/${file}`), wiringSvg(resolveConfig(JSON.parse(example))))
  }
})
