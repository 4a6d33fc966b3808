import { test } from "node:test"
import type { Operation } from "../../../src/sim/model/instructions.js"
import { Line, type LineName } from "../../../src/sim/model/lines.js"
import { SimulatedModule } from "../../../src/sim/model/module.js"
import { needsSharedFiles } from "../../support/shared-files.js"
import { assertReproduced, readTraces, type Trace } from "./traces.js"

/** Without the decoder and its allowances, so the replies to reads are the model's own. */
function play({ vcd, expected }: Trace): [SimulatedModule, Operation[]] {
  const declarations = [...vcd.matchAll(/^\$var wire 1 (\S+) (\S+)/gm)]
  const lines = new Map(declarations.map(([, id, name]) => [id, Line[name as LineName]]))
  const module = new SimulatedModule({ ...expected, wired: [...lines.values()] })
  const operations: Operation[] = []
  module.onOperation = (operation) => operations.push(operation)

  const levels = new Map<Line, 0 | 1>()
  for (const step of vcd.split(/^#/m).slice(1)) {
    for (const [, level, id] of step.matchAll(/\n([01])(\S+)/g))
      levels.set(lines.get(id)!, level === "1" ? 1 : 0)
    const timeNs = parseInt(step)
    if (!levels.get(Line.e)) module.setLine(timeNs, Line.e, 0)
    for (const [line, level] of levels) {
      const released = line <= Line.d7 && levels.get(Line.rw) === 1
      if (line !== Line.e) module.setLine(timeNs, line, released ? undefined : level)
    }
    module.setLine(timeNs, Line.e, levels.get(Line.e))
  }
  return [module, operations]
}

test("The model reproduces every reference trace", needsSharedFiles, async (context) => {
  for (const trace of readTraces()) {
    await context.test(`${trace.name} leaves the expected state`, () => {
      const [module, operations] = play(trace)
      assertReproduced(trace, module.state(), operations)
    })
  }
})
