import assert from "node:assert/strict"
import { mkdirSync, truncateSync, writeFileSync } from "node:fs"
import { test } from "node:test"
import { loadConfig, MAX_CONFIG_BYTES, resolveConfig } from "../../../src/host/config/index.js"
import { parseConfig } from "./parse.js"
import { enterEmptyFolder, FULL_CONFIG, refusal } from "./support.js"

const CLEAN = JSON.stringify(FULL_CONFIG, undefined, 2)
const MARK = "\uFEFF"
const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le")

const SAME: Record<string, string | Buffer> = {
  "a byte-order mark": MARK + CLEAN,
  "two byte-order marks": MARK + MARK + CLEAN,
  "UTF-16LE and CRLF": utf16(MARK + CLEAN.replaceAll("\n", "\r\n")),
  "UTF-16BE": utf16(MARK + CLEAN).swap16(),
  "UTF-16LE with no mark": utf16(CLEAN),
  "UTF-16BE with no mark": utf16(CLEAN).swap16(),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  "comments on lines that end in CR": CLEAN.replaceAll("\n", " // note\r"),
  comments: `/* the hall */\n${CLEAN.replaceAll("\n", " // note\n")} // end`,
  "trailing commas": CLEAN.replace(/\n *[}\]]/g, ",$&"),
  'pins such as "GP16"': CLEAN.replace(/(?<= )\d\d(?=,?\n)/g, '"GP$&"'),
  'pins such as "16"': CLEAN.replace(/(?<= )\d\d(?=,?\n)/g, '"$&"'),
  "blanks up to the size limit": CLEAN + " ".repeat(MAX_CONFIG_BYTES - Buffer.byteLength(CLEAN)),
}
for (const [what, content] of Object.entries(SAME)) {
  test(`a file with ${what} gives the same result as a clean one`, () => {
    assert.notEqual(content, CLEAN)
    assert.deepEqual(parseConfig(Buffer.from(content)), resolveConfig(FULL_CONFIG))
  })
}

const REFUSED: [what: string, content: string | Buffer, message: RegExp][] = [
  ["nothing", " \n", /the file is empty/],
  ["only a comment", "// later", /line 1, column 9: expected a value/],
  ["a list", "[]", /expected an object with the keys/],
  ["a missing comma", '{\n  "module": "16x2"\n  "rom": "A00"\n}', /line 3, column 3: expected a comma/],
  ["curly quotes", "{ “module”: 1 }", /line 1, column 3: unexpected “module”.*straight double quotes/],
  ["a Markdown fence", "```json\n{}\n```", /line 1, column 1: this is a Markdown fence/],
  ["Python's False", '{ "repair": False }', /write false in lower case/],
  ["NaN", '{ "pins": { "e": NaN } }', /NaN is not a number that JSON can hold/],
  [
    "a key given twice",
    '{ "rom": "A00",\n"rom": "A02" }',
    /line 2, column 1: "rom" is already given on line 1/,
  ],
  ["a __proto__ key", '{ "__proto__": { "module": "16x2" } }', /__proto__: unknown key/],
  ["endless nesting", "[".repeat(100_000), /nested more than 16 deep/],
  ["Windows-1252", Buffer.from('{\n"module": "°" }', "latin1"), /line 2 has bytes that are not UTF-8/],
  ["half a UTF-16 unit", utf16(MARK + CLEAN).subarray(0, -1), /UTF-16 but is cut short/],
  ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /UTF-32/],
]
for (const [what, content, message] of REFUSED) {
  test(`a file with ${what} is refused with the cause`, () => {
    assert.match(
      refusal(() => parseConfig(Buffer.from(content))),
      message,
    )
  })
}

test("with no file, the display is a 24x2 on a Pico", (context) => {
  enterEmptyFolder(context)
  assert.deepEqual(loadConfig(), resolveConfig({ module: "24x2", board: "pico" }))
})

test("the folder's devicescript.json is read, and a flag replaces its module", (context) => {
  enterEmptyFolder(context)
  mkdirSync("hall")
  writeFileSync("hall/devicescript.json", CLEAN)
  assert.deepEqual(loadConfig({ cwd: "hall" }), resolveConfig(FULL_CONFIG))
  assert.deepEqual(
    loadConfig({ cwd: "hall", module: "20x4" }),
    resolveConfig({ ...FULL_CONFIG, module: "20x4" }),
  )
})

test("a flag that makes a sound file wrong is named with it", (context) => {
  enterEmptyFolder(context)
  writeFileSync("hall.json", CLEAN)
  assert.match(
    refusal(() => loadConfig({ config: "hall.json", board: "esp32_devkit_c" })),
    /^hall\.json with --board esp32_devkit_c: pins\.rs: GPIO 16 is kept for PSRAM/,
  )
})

test("a missing file, a folder and a file past the limit each get their own message", (context) => {
  enterEmptyFolder(context)
  writeFileSync("video.mp4", "")
  truncateSync("video.mp4", 100 * MAX_CONFIG_BYTES)
  assert.match(
    refusal(() => loadConfig({ config: "absent.json" })),
    /^absent\.json: no such file.*lcd init/,
  )
  assert.match(
    refusal(() => loadConfig({ config: "." })),
    /this is a folder/,
  )
  assert.match(
    refusal(() => loadConfig({ config: "video.mp4" })),
    /larger than the 256 KiB/,
  )
})
