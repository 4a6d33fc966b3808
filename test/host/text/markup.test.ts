import assert from "node:assert/strict"
import { test } from "node:test"
import {
  bar,
  expandMarkup,
  glyph,
  layoutRow,
  markupWarnings,
  parseFraction,
} from "../../../src/host/text/index.js"
import { assertRefused, readRows, surface } from "./support.js"

const EXPANDED: [what: string, markup: string, text: string][] = [
  ["a bar with a width", "{bar 50% 3}", bar(0.5, 3)],
  ["a bar that fills the row", "CPU {bar 1}!", "CPU ███████!"],
  ["two bars that share the row", "{bar 1}|{bar 1}", "██████|█████"],
  ["a bar on each line", "a{bar 1}\r\n{bar 1}", `a${"█".repeat(11)}\n${"█".repeat(12)}`],
  ["a bar beside text that changes width", "北e\u0301{bar 1}", "北e\u0301████████"],
  ["a bar before a tab", "{bar 1}\tend", "███████\tend"],
  ["a bar in a full row", "0123456789ab{bar 1}", "0123456789ab█"],
  ["a sparkline", "{spark 1, 8 4.0}", "▁█▄"],
  ["an icon", "{icon heart}", "♥"],
  ["a glyph", "{glyph ..#../.###.}", glyph("..#../.###.")],
  ["doubled braces", "{{bar 1}}", "{bar 1}"],
  ["braces that are no widget", '{"a": {barn} {uptime}', '{"a": {barn} {uptime}'],
]
for (const [what, markup, text] of EXPANDED) {
  test(`markup gives the right text for ${what}`, () => assert.equal(expandMarkup(markup, 12), text))
}

test("a doubled uptime field shows as written, and is not found as a field", () => {
  const text = expandMarkup("{{uptime}}", 8)
  assert.ok(!text.includes("{uptime}"))
  assert.deepEqual(readRows(layoutRow(text, surface(8, 1))), ["{uptime}"])
})

test("wrong markup is refused with an example or the choices", () => {
  assertRefused(() => expandMarkup("{bar 42%", 8), /no closing brace/)
  assertRefused(() => expandMarkup("{bar}", 8), /as in \{bar 42%\}/)
  assertRefused(() => expandMarkup("{spark 1 x}", 8), /needs numbers/)
  assertRefused(() => expandMarkup("{icon hart}", 8), /heart.*not "hart"/)
})

test("a fraction is a percentage, a number up to 1, or a ratio", () => {
  assert.deepEqual(["42%", "0.42", ".42", "21/50", "150%"].map(parseFraction), [0.42, 0.42, 0.42, 0.42, 1.5])
  for (const text of ["42", "", "%", "1/0", "1/2/3", "0x1", "0,5,1"]) {
    assertRefused(() => parseFraction(text), /not a fraction such as 42%/)
  }
})

test("what only looks like markup stays, with a warning that names the known ones", () => {
  for (const text of ["{bra 42%}", "{time}", "{uptime}", "{BAR 1}", "{bar42%}", "{ icon sun }", "{время}"]) {
    assert.equal(expandMarkup(`a ${text}`, 16), `a ${text}`)
    const [warning, ...others] = markupWarnings(`${text}\n${text} {bar 1}`)
    assert.ok(warning.startsWith(`"${text}" is not markup`), warning)
    assert.match(warning, /\{bar\}, \{glyph\}, \{icon\}, \{spark\}/)
    assert.deepEqual(others, [])
  }
  assert.match(markupWarnings("{time}", ["uptime"])[0], /\{spark\}, \{uptime\}/)
})

test("widgets, fields, doubled braces and JSON get no warning", () => {
  const text = '{bar 1} {glyph {B00100}} {uptime} {value t 4} {{time}} {"a": 1} {} {1}'
  assert.deepEqual(markupWarnings(text, ["uptime", "value"]), [])
})
