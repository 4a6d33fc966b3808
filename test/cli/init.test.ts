import assert from "node:assert/strict"
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { PassThrough } from "node:stream"
import { test, type TestContext } from "node:test"
import { pathToFileURL } from "node:url"
import { addInit } from "../../src/cli/init.js"
import { boards, findBoard, findModule, loadConfig, runtimePins } from "../../src/host/config/index.js"
import { starterConfig } from "../../src/tools/init/starter.js"
import { packageRoot } from "../../src/host/package.js"
import { enterEmptyFolder, runCommand } from "../host/config/support.js"

const init = (context: TestContext, flags: string): Promise<string> =>
  runCommand(context, addInit, `init ${flags}`.trim())

/** Puts a terminal on standard input and output, whose user answers each prompt in turn and then ends the input. */
function answerPrompts(context: TestContext, answers: string[]): void {
  const keyboard = Object.assign(new PassThrough(), { isTTY: true })
  const screen = Object.assign(new PassThrough(), { isTTY: true })
  screen.on("data", (text) => {
    if (!String(text).includes("by number or name")) return
    setImmediate(() => (answers.length > 0 ? keyboard.write(`${answers.shift()}\r`) : keyboard.end()))
  })
  context.mock.getter(process, "stdin", () => keyboard)
  context.mock.getter(process, "stdout", () => screen)
}

test("lcd init writes a file that loads, with the board's wiring spelt out", async (context) => {
  enterEmptyFolder(context)
  const output = await init(context, "--module nhd-0224wh-atdi-jt# --board esp32_devkit_c")
  assert.match(output, /^Wrote devicescript\.json: NHD-0224WH-ATDI-JT on Espressif[^]*lcd wiring/)
  assert.deepEqual(
    JSON.parse(readFileSync("devicescript.json", "utf8")).pins,
    findBoard("esp32_devkit_c").wiring,
  )
  assert.equal(loadConfig().module.name, "NHD-0224WH-ATDI-JT")
})

test("with no flags and no terminal it writes a 24x2 on a Pico, and lists the other modules", async (context) => {
  enterEmptyFolder(context)
  assert.match(await init(context, ""), /24x2 on Raspberry Pi Pico[^]*No --module was given[^]*40x2/)
  assert.equal(loadConfig().module.name, "24x2")
})

test("on a terminal it asks, by number or name, and again after a wrong answer", async (context) => {
  enterEmptyFolder(context)
  answerPrompts(context, ["20x5", "20x4", "2"])
  assert.match(await init(context, ""), /"20x5" is not a known module/)
  const { module, board } = loadConfig()
  assert.deepEqual([module.name, board.id], ["20x4", "pico_w"])
})

test("an unanswered question writes nothing", async (context) => {
  enterEmptyFolder(context)
  answerPrompts(context, [""])
  await assert.rejects(init(context, ""), { name: "LcdError", message: /No board was chosen/ })
  assert.deepEqual(readdirSync("."), [])
})

test("a file is replaced only with --force", async (context) => {
  enterEmptyFolder(context)
  writeFileSync("hall.json", "mine")
  await assert.rejects(init(context, "--config hall.json"), {
    name: "LcdError",
    message: /already exists.*--force/,
  })
  assert.equal(readFileSync("hall.json", "utf8"), "mine")
  assert.match(
    await init(context, "--config hall.json --force --module 8x2"),
    /lcd wiring --config hall\.json/,
  )
  assert.equal(loadConfig({ config: "hall.json" }).module.name, "8x2")
})

test("every mix of flags gives a sound file on every board, or says that the pins run out", async (context) => {
  enterEmptyFolder(context)
  for (const board of boards) {
    for (let mix = 0; mix < 16; mix++) {
      const flags = ["--bus 8", "--backlight", "--contrast", "--button"].filter((_, bit) => mix & (1 << bit))
      const needed = 6 + flags.length + (mix & 1 ? 3 : 0)
      const run = init(context, `--force --board ${board.id} ${flags.join(" ")}`)
      if (needed > board.usable.length) {
        await assert.rejects(run, new RegExp(`takes ${needed} pins.*choose one of pico,`))
      } else {
        await run
        assert.equal(runtimePins(loadConfig()).length, needed)
      }
    }
  }
})

test("a wrong flag is named, and nothing is written", async (context) => {
  enterEmptyFolder(context)
  await assert.rejects(init(context, "--board uno"), /--board: "uno" is not a known board/)
  await assert.rejects(
    init(context, "--module NHD-0208BZ-RN-YBW --backlight"),
    /--backlight: .* has no backlight/,
  )
  await assert.rejects(init(context, "--config absent/hall.json"), /its folder does not exist/)
  assert.deepEqual(readdirSync("."), [])
})

test("$schema is the installed file, by a relative path where the package lies under the folder", async (context) => {
  enterEmptyFolder(context)
  await init(context, "")
  const { $schema } = JSON.parse(readFileSync("devicescript.json", "utf8"))
  assert.ok(existsSync(new URL($schema, pathToFileURL("devicescript.json"))))
  const inProject = starterConfig(
    { module: findModule("16x2"), board: findBoard("pico"), busBits: 4 },
    packageRoot,
  )
  assert.equal(JSON.parse(inProject).$schema, "./docs/devicescript.schema.json")
})

const writtenPins = (): object => JSON.parse(readFileSync("devicescript.json", "utf8")).pins

test("--backpack writes its type and the board's I²C pins", async (context) => {
  enterEmptyFolder(context)
  assert.match(
    await init(context, "--backpack --module LCD1602"),
    /16x2 on Raspberry Pi Pico, pcf8574 backpack/,
  )
  assert.deepEqual(writtenPins(), { sda: 4, scl: 5 })
  await init(context, "--force --backpack GY-I2CLCD --board esp32_devkit_c --backlight")
  assert.deepEqual(
    [loadConfig().backpack?.type, writtenPins()],
    ["mjkdz", { sda: 21, scl: 22, backlight: 32 }],
  )
  await init(context, "--force --module LCD2004-I2C")
  assert.equal(loadConfig().backpack?.type, "pcf8574")
})

test("a 40x4 gets its second enable, and each key a pin", async (context) => {
  enterEmptyFolder(context)
  await init(context, "--module 4004 --keys up,enter")
  assert.deepEqual(writtenPins(), {
    rs: 16,
    e: 17,
    data: [18, 19, 20, 21],
    e2: 26,
    keys: { up: 0, enter: 1 },
  })
  await init(context, "--force --keys")
  assert.deepEqual(Object.keys(loadConfig().pins.keys!), ["up", "down", "enter", "escape"])
})

test("backpacks, 40x4 and keys fit on every board, or the pins are said to run out", async (context) => {
  enterEmptyFolder(context)
  const mixes: [flags: string, pins: number][] = [
    ["--module 40x4", 7],
    ["--module 40x4 --bus 8 --backlight --contrast", 13],
    ["--backpack --keys --backlight", 7],
    ["--keys a,b,c,d,e,f --button", 13],
  ]
  for (const board of boards) {
    for (const [flags, pins] of mixes) {
      const run = init(context, `--force --board ${board.id} ${flags}`)
      if (pins > board.usable.length) await assert.rejects(run, new RegExp(`takes ${pins} pins`))
      else await run.then(() => assert.equal(runtimePins(loadConfig()).length, pins))
    }
  }
})

test("flags that cannot go together are refused with the reason, and nothing is written", async (context) => {
  enterEmptyFolder(context)
  for (const [flags, message] of [
    ["--backpack --bus 8", /--bus 8: a backpack has four data lines/],
    ["--backpack --contrast", /--contrast: a backpack has its own potentiometer/],
    ["--backpack --module 40x4", /two enable lines/],
    ["--backpack pcf8575", /--backpack: "pcf8575" is not a known backpack\. Choices/],
    ["--keys up,up", /a name is given twice/],
    ["--keys up,a/b", /a key's name has/],
    ["--keys button --button", /pins\.button has this name/],
  ] as const) {
    await assert.rejects(init(context, flags), message)
  }
  assert.deepEqual(readdirSync("."), [])
})
