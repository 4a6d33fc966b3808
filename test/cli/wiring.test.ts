import assert from "node:assert/strict"
import { readdirSync, readFileSync, writeFileSync } from "node:fs"
import { test } from "node:test"
import { addWiring } from "../../src/cli/wiring.js"
import { enterEmptyFolder, runCommand } from "../host/config/support.js"

const FILE = '{ "module": "NHD-0220GZ-FL-GBW", "pins": { "e": 2 } }'

test("lcd wiring prints the table for the folder's configuration, and writes nothing", async (context) => {
  enterEmptyFolder(context)
  writeFileSync("devicescript.json", FILE)
  const output = await runCommand(context, addWiring, "wiring")
  assert.match(output, /^NHD-0220GZ-FL-GBW on Raspberry Pi Pico, 4-bit bus\n[^]* 6 E +GP2 \(pin 4\)/)
  assert.deepEqual(readdirSync("."), ["devicescript.json"])
})

test("lcd wiring says so when it has to guess the module", async (context) => {
  enterEmptyFolder(context)
  assert.match(await runCommand(context, addWiring, "wiring"), /^No devicescript\.json here.*--module/)
})

test("--module and --board need no file, and --svg saves the diagram", async (context) => {
  enterEmptyFolder(context)
  const output = await runCommand(
    context,
    addWiring,
    "wiring --module 20x4 --board esp32_devkit_c --svg out.svg",
  )
  assert.match(output, /^20x4 on Espressif ESP32-DevKitC[^]*Saved the diagram as out\.svg/)
  assert.match(readFileSync("out.svg", "utf8"), /^<svg [^]*>IO25</)
})

test("--svg refuses a missing folder", async (context) => {
  enterEmptyFolder(context)
  await assert.rejects(runCommand(context, addWiring, "wiring --svg absent/out.svg"), {
    name: "LcdError",
    message: /cannot write absent\/out\.svg/,
  })
})

test("--json prints the connections, keys and parts, and nothing else", async (context) => {
  enterEmptyFolder(context)
  writeFileSync(
    "devicescript.json",
    '{ "module": "1602", "backpack": "pcf8574", "pins": { "keys": { "up": 10 } } }',
  )
  context.mock.method(console, "error", () => {})
  const wiring = JSON.parse(await runCommand(context, addWiring, "wiring --json --svg out.svg"))
  assert.deepEqual(
    wiring.connections.map(({ name, to, gpio }) => [name, to, gpio]),
    [
      ["GND", "GND (pin 38)", undefined],
      ["VCC", "VBUS (pin 40)", undefined],
      ["SDA", "GP4 (pin 6)", 4],
      ["SCL", "GP5 (pin 7)", 5],
    ],
  )
  assert.deepEqual(wiring.keys, [{ name: "up", gpio: 10, to: "GP10 (pin 14)" }])
  assert.ok(wiring.parts.some(({ part, count }) => part === "I²C level shifter" && count === 1))
})
