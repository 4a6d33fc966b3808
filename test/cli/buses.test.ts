import assert from "node:assert/strict"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it, type TestContext } from "node:test"
import { runLcd, tempFolder } from "../support/command.js"
import { FULL } from "../support/rig.js"

/** Runs the command in a folder that has this devicescript.json. */
function projectWith(t: TestContext, json: object) {
  const cwd = tempFolder(t)
  writeFileSync(join(cwd, "devicescript.json"), JSON.stringify(json))
  return (...args: string[]) => runLcd(t, args, { cwd })
}

const textOf = ({ visible }) => visible.map((codes) => String.fromCharCode(...codes).trimEnd())

describe("the command, behind a backpack and on a 40x4", () => {
  const PROJECTS = [
    { json: { module: "24x2", backpack: "pcf8574" }, rows: ["one", "two"] },
    { json: { module: "40x4" }, rows: ["one", "two", "three", "four"] },
    ...(FULL ? [{ json: { module: "24x2", backpack: "mcp23008" }, rows: ["one", "two"] }] : []),
  ]
  for (const { json, rows } of PROJECTS) {
    it(`decodes what --vcd has recorded of ${JSON.stringify(json)}`, async (t) => {
      const lcd = projectWith(t, json)
      assert.equal((await lcd("show", ...rows, "--sim", "--vcd", "pins.vcd", "--after", "2s")).status, 0)
      const { status, stdout } = await lcd("decode", "pins.vcd", "--timing", "slowest", "--json")
      const decoded = JSON.parse(stdout)
      assert.deepEqual([textOf(decoded), decoded.violations, status], [rows, [], 0])
    })
  }

  it("doctor tells the backpack's address, and what its patterns mean there", async (t) => {
    const { status, stdout } = await projectWith(t, PROJECTS[0].json)("doctor", "--sim")
    assert.equal(status, 0)
    assert.match(stdout, /ok +wiring +The backpack answers at 0x27[^]*potentiometer[^]*"rom": "cyrillic"/)
  })
})

it("lcd doctor --sim warns of a configured row that is lost", async (t) => {
  const screens = [{ rows: ["Line one\nLine two that is too long", "IMPORTANT"] }]
  const { stderr } = await projectWith(t, { module: "16x2", screens })("doctor", "--sim", "--no-patterns")
  assert.match(stderr, /^warning: .*cut/m)
})
