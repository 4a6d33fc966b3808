import assert from "node:assert/strict"
import { test } from "node:test"
import { Ajv } from "ajv"
import { boards, modules, resolveConfig } from "../../../src/host/config/index.js"
import { parseConfig } from "./parse.js"
import { parseJsonc } from "../../../src/host/config/syntax.js"
import { dice } from "../../support/dice.js"
import { mutatedJson, MUTATIONS } from "./mutations.js"
import { BACKPACK_CONFIG, expandRanges, FULL_CONFIG, readProjectFile, refusal } from "./support.js"

const schema = JSON.parse(readProjectFile("docs/devicescript.schema.json"))
// The two keywords are VS Code's.
const validate = new Ajv({ keywords: ["allowComments", "allowTrailingCommas"] }).compile(schema)

/** What depends on the board, the module or another value, and is left to the checker. */
const BEYOND_THE_SCHEMA =
  /GPIO \S+ (is|shares|cannot be)|has no backlight|only a backpack|no pin switches|only on or off|rows, but the|\{uptime\} (appears|cannot)/

test("the schema offers the checker's keys, modules and boards", () => {
  const { module, board, pins } = schema.properties
  assert.deepEqual(
    module.anyOf[0].enum,
    modules.map(({ name }) => name),
  )
  assert.deepEqual(
    board.enum,
    boards.map(({ id }) => id),
  )
  assert.ok(
    refusal(() => resolveConfig({ x: 1 })).endsWith(`: ${Object.keys(schema.properties).join(", ")}.`),
  )
  assert.ok(
    refusal(() => resolveConfig({ module: "8x1", pins: { x: 1 } })).endsWith(
      `: ${Object.keys(pins.properties).join(", ")}.`,
    ),
  )
})

test("the schema's defaults are the checker's", () => {
  const defaults = Object.entries<{ default?: unknown }>(schema.properties).map(([key, rule]) => [
    key,
    rule.default,
  ])
  assert.deepEqual(
    resolveConfig({ ...Object.fromEntries(defaults), module: "8x1" }),
    resolveConfig({ module: "8x1" }),
  )
})

test("the schema and the checker agree on mutated configurations", () => {
  assert.ok(validate(FULL_CONFIG))
  assert.ok(validate(BACKPACK_CONFIG))
  const roll = dice(780)
  for (let run = 0; run < MUTATIONS; run++) {
    const json = mutatedJson(roll)
    let problem: string | undefined
    try {
      resolveConfig(json)
    } catch (error) {
      problem = (error as Error).message
    }
    if (problem && BEYOND_THE_SCHEMA.test(problem)) continue
    assert.equal(
      validate(json),
      !problem,
      `${JSON.stringify(json)}: ${problem ?? JSON.stringify(validate.errors)}`,
    )
  }
})

test("the project's own file and every example in the two manuals pass both", () => {
  const manuals = readProjectFile("docs/configuration.md") + readProjectFile("docs/wiring.md")
  const examples = [...manuals.matchAll(/^```json\n([^]*?)^```/gm)].map(([, text]) => text)
  assert.ok(examples.length > 0)
  for (const text of [readProjectFile("devicescript.json"), ...examples]) {
    parseConfig(Buffer.from(text))
    assert.ok(validate(parseJsonc(text, "example")), text)
  }
})

test("the manual names every key, module and board", () => {
  const manual = readProjectFile("docs/configuration.md")
  const keys = [schema, schema.properties.pins].flatMap(({ properties }) => Object.keys(properties))
  const names = [...keys, ...modules.map(({ name }) => name), ...boards.map(({ id }) => id)]
  assert.deepEqual(
    names.filter((name) => !manual.includes(`\`${name}\``)),
    [],
  )
})

test("the manual gives each board's default and usable pins", () => {
  const rows = readProjectFile("docs/configuration.md")
    .split("\n")
    .map((line) => line.split(/ *\| */))
  for (const { id, wiring, usable, secondEnable, i2c } of boards) {
    const [, , rs, e, data, ranges, e2, sdaAndScl] = rows.find((cells) => cells[1] === `\`${id}\``)!
    assert.deepEqual({ rs: Number(rs), e: Number(e), data: data.split(", ").map(Number) }, wiring)
    assert.deepEqual([e2, sdaAndScl], [`${secondEnable}`, `${i2c.sda}, ${i2c.scl}`])
    assert.deepEqual(
      expandRanges(ranges),
      usable.map(({ gpio }) => gpio),
    )
  }
})
