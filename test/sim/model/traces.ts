import assert from "node:assert/strict"
import { readdirSync, readFileSync } from "node:fs"
import type { Operation } from "../../../src/sim/model/instructions.js"
import type { ModuleState } from "../../../src/sim/model/module.js"
import { sharedPath } from "../../support/shared-files.js"

export interface Trace {
  name: string
  vcd: string
  expected: Partial<Omit<ModuleState, "cgram">> & {
    columns: number
    rows: number
    /** Only the addresses that were written. */
    cgram?: Record<string, number>
    reads?: number[]
    samplePeriodNs?: number
  }
}

/** The reference traces of other people's drivers, each with the state that it must leave. */
export function readTraces(): Trace[] {
  const read = (file: string) => readFileSync(sharedPath("traces", file), "utf8")
  const names = readdirSync(sharedPath("traces")).flatMap((file) => /^(.*)\.vcd$/.exec(file)?.[1] ?? [])
  assert.ok(names.length > 0, "the folder holds no traces")
  return names.map((name) => ({
    name,
    vcd: read(`${name}.vcd`),
    expected: JSON.parse(read(`${name}.expected.json`)),
  }))
}

export function assertReproduced({ expected }: Trace, state: ModuleState, operations: Operation[]): void {
  const { cgram = {}, reads = [], violations, ...rest } = expected
  for (const [key, value] of Object.entries(rest)) {
    if (!/^(source|note|sketch|samplePeriod)/.test(key))
      assert.deepEqual(state[key as keyof ModuleState], value, key)
  }
  for (const [address, value] of Object.entries(cgram))
    assert.equal(state.cgram[+address], value, `CGRAM ${address}`)
  const replies = operations.filter(({ kind }) => kind === "status" || kind === "read")
  assert.deepEqual(
    replies.map(({ value }) => value),
    reads,
  )

  const figures = (list: ModuleState["violations"]) =>
    list.map(({ rule, eRiseNs, eFallNs, measuredNs, requiredNs }) => [
      rule,
      eRiseNs,
      eFallNs,
      measuredNs,
      requiredNs,
    ])
  if (violations) assert.deepEqual(figures(state.violations), figures(violations))
}
