import { allLines } from "../../../src/sim/model/lines.js"
import { SimulatedModule, type ModuleOptions } from "../../../src/sim/model/module.js"
import { TIMINGS } from "../../../src/sim/model/timings.js"
import { PinDriver } from "../../support/pin-driver.js"

/** A 16x2 with every line wired, straight after its start-up. */
export function started(busWidth: 4 | 8 = 4, options: Partial<ModuleOptions> = {}) {
  const module = new SimulatedModule({
    columns: 16,
    rows: 2,
    timing: TIMINGS.slow,
    wired: allLines,
    ...options,
  })
  return { module, driver: new PinDriver(module).start(busWidth) }
}

export function brokenRules({ violations }: { violations: { rule: string }[] }): string[] {
  return violations.map(({ rule }) => rule)
}
