import { parseArgs } from "node:util"
import { EIGHT_BIT, needsPico } from "../support/rig.js"
import { measureBackpack } from "./backpack.js"
import { measureCommandMs } from "./command.js"
import { measureHolder } from "./holder.js"
import { measureKeys } from "./keys.js"
import { printTable } from "./measure.js"
import { measureParallelBus } from "./parallel-bus.js"
import { measurePlainPort } from "./plain-port.js"
import { measureProgram, measureSaveToScreenMs } from "./program.js"

// docs/performance.md has the method and the figures.

const { values, positionals } = parseArgs({
  options: { updates: { type: "string", default: "10000" } },
  allowPositionals: true,
})
const FOUR = { module: "24x2" }
const EIGHT = { module: "24x2", pins: { data: EIGHT_BIT } }

const PARTS: Record<string, { onPico?: boolean; run: () => Promise<void> }> = {
  command: {
    run: async () => console.log(`lcd show against lcd sim: ${Math.round(await measureCommandMs())} ms`),
  },
  holder: { run: async () => printTable("Real time, against lcd sim", await measureHolder()) },
  watch: {
    run: async () =>
      console.log(`From a save to lcd sim's screen: ${Math.round(await measureSaveToScreenMs())} ms`),
  },
  program: {
    onPico: true,
    run: async () =>
      printTable("A program, 24x2, emulated Pico", {
        "4-bit": await measureProgram(FOUR),
        "8-bit": await measureProgram(EIGHT),
      }),
  },
  parallel: {
    onPico: true,
    run: async () =>
      printTable("24x2, emulated Pico", {
        "4-bit": await measureParallelBus(FOUR, Number(values.updates)),
        "8-bit": await measureParallelBus(EIGHT, Number(values.updates)),
        "Plain port, 4-bit": await measurePlainPort(FOUR),
        "Plain port, 8-bit": await measurePlainPort(EIGHT),
      }),
  },
  keys: {
    onPico: true,
    run: async () =>
      printTable("From a key to the host, 24x2, emulated Pico", {
        "4-bit": await measureKeys(FOUR),
        "PCF8574, 100 kHz": await measureKeys({ ...FOUR, backpack: "pcf8574" }),
      }),
  },
  backpack: {
    onPico: true,
    run: async () =>
      printTable("24x2, PCF8574, emulated Pico", {
        "100 kHz": await measureBackpack(100),
        "400 kHz": await measureBackpack(400),
      }),
  },
}

for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  if (!(name in PARTS)) throw new Error(`The benchmark's parts are ${Object.keys(PARTS).join(", ")}.`)
  if (PARTS[name].onPico && needsPico.skip) {
    console.error(`${name} was not measured: ${needsPico.skip}.`)
    process.exitCode = 1
  } else await PARTS[name].run()
}
