import { parseArgs } from "node:util"
import { EIGHT_BIT, needsPico } from "../support/rig.js"
import { measureCommandMs } from "./command.js"
import { measurePico } from "./pico.js"

// docs/performance.md has the method and the figures.

const { updates } = parseArgs({ options: { updates: { type: "string", default: "10000" } } }).values

console.log(`lcd show against lcd sim: ${Math.round(await measureCommandMs())} ms`)
if (needsPico.skip) {
  console.error(`Nothing more was measured: ${needsPico.skip}.`)
  process.exit(1)
}
const fourBit = await measurePico({ module: "24x2" }, Number(updates))
const eightBit = await measurePico({ module: "24x2", pins: { data: EIGHT_BIT } }, Number(updates))
console.log("\n| 24x2, emulated Pico | 4-bit | 8-bit |\n|---|---|---|")
for (const name in fourBit)
  console.log(`| ${name} | ${fourBit[name].toFixed(1)} | ${eightBit[name].toFixed(1)} |`)
