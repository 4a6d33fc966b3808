// Time and memory of `lcd decode` as the capture grows. Run: npx tsx test/bench/decode.ts
import assert from "node:assert/strict"
import { spawnSync } from "node:child_process"
import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs"
import { cpus, tmpdir } from "node:os"
import { join } from "node:path"
import { SimulatedModule } from "../../src/sim/model/module.js"
import { VcdRecorder } from "../../src/sim/vcd/index.js"
import { DECODE_COMMAND } from "../sim/vcd/support.js"
import { PinDriver } from "../support/pin-driver.js"

/** The first shows what starting Node costs. */
const SCREENS = [1, 3000, 30_000]
const PRINT_USAGE = 'process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))'

function recordScreens(file: string, screens: number): void {
  const module = new SimulatedModule({ columns: 24, rows: 2 })
  const recorder = new VcdRecorder(module, (text) => appendFileSync(file, text))
  const driver = new PinDriver(module).start(4)
  for (let screen = 0; screen < screens; screen++) {
    driver.instruction(0x80).write(`Screen number ${screen}`.padEnd(24, "."))
    driver.instruction(0xc0).write("The quick brown fox 25 C")
  }
  recorder.finish(driver.timeNs)
}

function measure(file: string) {
  const line = ["--import", `data:text/javascript,${PRINT_USAGE}`, ...DECODE_COMMAND, file, "--size", "24x2"]
  const startMs = performance.now()
  const { status, stderr } = spawnSync(process.execPath, line, {
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  })
  const elapsedMs = performance.now() - startMs
  assert.equal(status, 0, stderr)
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr)
  return {
    "capture, MB": +(statSync(file).size / 1e6).toFixed(1),
    "elapsed, s": +(elapsedMs / 1e3).toFixed(2),
    "processor, s": +((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(2),
    "peak memory, MiB": Math.round(usage.maxRSS / 1024),
  }
}

const folder = mkdtempSync(join(tmpdir(), "nibble-lcd-"))
try {
  console.log(`Node ${process.version} on ${cpus()[0]?.model}`)
  console.table(
    SCREENS.map((screens) => {
      const file = join(folder, `${screens}.vcd`)
      recordScreens(file, screens)
      return { screens, ...measure(file) }
    }),
  )
} finally {
  rmSync(folder, { recursive: true })
}
