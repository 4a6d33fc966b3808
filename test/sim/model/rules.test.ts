import assert from "node:assert/strict"
import { test } from "node:test"
import { Line } from "../../../src/sim/model/lines.js"
import { MAX_STORED_VIOLATIONS, SimulatedModule } from "../../../src/sim/model/module.js"
import { TIMINGS } from "../../../src/sim/model/timings.js"
import type { Rule } from "../../../src/sim/model/rules.js"
import { PinDriver, rowsOf } from "../../support/pin-driver.js"
import { brokenRules, started } from "./support.js"

/** `PinDriver` spends this before each rise and after each fall. */
const EDGE_NS = 1000

interface Case {
  rule: Rule
  what: string
  /** From the datasheets, not from the model's table. */
  minimumNs: Record<keyof typeof TIMINGS, number>
  /** Works a module fresh from power-on, so that the rule measures `ns`. */
  run(driver: PinDriver, ns: number): unknown
}

const always = (ns: number) => ({ newhaven: ns, slowest: ns, slow: ns })
const either = (newhaven: number, slowest: number) => ({ newhaven, slowest, slow: slowest })
const BYTE_NS = { newhaven: 37_000, slowest: 61_000, slow: 100_000 }
const CLEAR_NS = either(1_520_000, 4_100_000)

const pause = (driver: PinDriver, ns: number) => driver.wait(ns - 2 * EDGE_NS)
/** Ends with E high, in the first nibble of a data byte. */
const raised = (driver: PinDriver) => driver.start(4).present(1, 0).wait(EDGE_NS).set(Line.e, 1)
const lower = (driver: PinDriver) => driver.wait(EDGE_NS).set(Line.e, 0)

const CASES: Case[] = [
  {
    rule: "power-on-wait",
    what: "the first instruction",
    minimumNs: always(40_000_000),
    run: (driver, ns) => new PinDriver(driver.module, ns - EDGE_NS).nibble(3),
  },
  {
    rule: "reset-wait",
    what: "the second function set",
    minimumNs: always(4_100_000),
    run: (driver, ns) => pause(driver.nibble(3), ns).nibble(3),
  },
  {
    rule: "write-while-busy",
    what: "a write after a 4-bit byte",
    minimumNs: BYTE_NS,
    run: (driver, ns) => pause(driver.start(4).byte(1, 0x41), ns).write("B"),
  },
  {
    rule: "write-while-busy",
    what: "a write after an 8-bit instruction",
    minimumNs: BYTE_NS,
    run: (driver, ns) => pause(driver.start(8).byte(0, 0x80), ns).write("B"),
  },
  {
    rule: "write-while-busy",
    what: "a write after Clear",
    minimumNs: CLEAR_NS,
    run: (driver, ns) => pause(driver.start(4).byte(0, 0x01), ns).write("B"),
  },
  {
    rule: "write-while-busy",
    what: "a write after Home",
    minimumNs: CLEAR_NS,
    run: (driver, ns) => pause(driver.start(8).byte(0, 0x03), ns).write("B"),
  },
  {
    rule: "read-while-busy",
    what: "a read of memory",
    minimumNs: BYTE_NS,
    run: (driver, ns) => pause(driver.start(4).byte(0, 0x80), ns).read(1),
  },
  {
    rule: "enable-pulse-width",
    what: "a pulse",
    minimumNs: either(140, 460),
    run: (driver, ns) => raised(driver).wait(ns).set(Line.e, 0),
  },
  {
    rule: "enable-cycle",
    what: "the second nibble",
    minimumNs: always(1200),
    run: (driver, ns) =>
      lower(
        lower(raised(driver))
          .wait(ns - EDGE_NS)
          .set(Line.e, 1),
      ),
  },
  {
    rule: "address-setup",
    what: "a change of RS",
    minimumNs: either(0, 60),
    run: (driver, ns) =>
      lower(
        ns < 0
          ? driver.start(4).set(Line.e, 1).wait(-ns).set(Line.rs, 1)
          : driver.start(4).set(Line.rs, 1).wait(ns).set(Line.e, 1),
      ),
  },
  {
    rule: "address-hold",
    what: "a change of RS",
    minimumNs: either(10, 20),
    run: (driver, ns) => lower(raised(driver)).wait(ns).set(Line.rs, 0),
  },
  {
    rule: "data-setup",
    what: "a change of DB5",
    minimumNs: either(40, 195),
    run: (driver, ns) => raised(driver).wait(EDGE_NS).set(Line.d5, 1).wait(ns).set(Line.e, 0),
  },
  {
    rule: "data-hold",
    what: "a change of DB5 and DB6",
    minimumNs: always(10),
    run: (driver, ns) => lower(raised(driver)).wait(ns).set(Line.d5, 1).set(Line.d6, 1),
  },
]

for (const { rule, what, minimumNs, run } of CASES) {
  test(`The ${rule} rule lets ${what} come at the minimum, and not a nanosecond sooner`, () => {
    for (const [name, timing] of Object.entries(TIMINGS)) {
      const requiredNs = minimumNs[name as keyof typeof TIMINGS]
      const violationsAt = (ns: number) => {
        const module = new SimulatedModule({ columns: 16, rows: 2, timing, wired: Object.values(Line) })
        run(new PinDriver(module), ns)
        return module.violations.map((broken) => [broken.rule, broken.measuredNs, broken.requiredNs])
      }
      assert.deepEqual(violationsAt(requiredNs), [], name)
      assert.deepEqual(violationsAt(requiredNs - 1), [[rule, requiredNs - 1, requiredNs]], name)
    }
  })
}

test("The third function set of a reset needs 100 µs, but only straight after power-on", () => {
  const hurriedReset = (driver: PinDriver) => {
    pause(driver.nibble(3).wait(5_000_000).nibble(3), 99_999).nibble(3)
    return brokenRules(driver.module)
  }
  assert.deepEqual(hurriedReset(new PinDriver(new SimulatedModule({ columns: 8, rows: 2 }))), ["reset-wait"])
  assert.deepEqual(hurriedReset(started(8, { timing: TIMINGS.newhaven }).driver), [])
})

test("A violation gives its times and says in words what was measured", () => {
  const module = new SimulatedModule({ columns: 8, rows: 2 })
  new PinDriver(module, 4_999_000).nibble(3)
  assert.deepEqual(module.violations, [
    {
      rule: "power-on-wait",
      timeNs: 5_000_000,
      eRiseNs: 5_000_000,
      eFallNs: 5_001_000,
      measuredNs: 5_000_000,
      requiredNs: 40_000_000,
      detail: "The time from power-on to this byte is 5 ms; the minimum is 40 ms",
    },
  ])
})

test("A byte that comes too early is lost, unless the model is told to execute it", () => {
  for (const [executeWhileBusy, text] of [
    [false, "23"],
    [true, "A23"],
  ] as const) {
    const { module, driver } = started(4, { executeWhileBusy })
    driver.byte(0, 0x01).write("A").wait(5_000_000).write("23")
    assert.equal(rowsOf(module.state())[0], text)
    assert.deepEqual(brokenRules(module), ["write-while-busy"])
  }
})

test("DB0-3 have a set-up time on the 8-bit bus only", () => {
  for (const [busWidth, rules] of [
    [4, []],
    [8, ["data-setup"]],
  ] as const) {
    const { module, driver } = started(busWidth)
    driver.present(1, 0).wait(EDGE_NS).set(Line.e, 1).wait(EDGE_NS).set(Line.d0, 1).set(Line.e, 0)
    assert.deepEqual(brokenRules(module), rules)
  }
})

test("A time that is short by no more than the tolerance passes", () => {
  for (const [highNs, rules] of [
    [360, []],
    [359, ["enable-pulse-width"]],
  ] as const) {
    const { module, driver } = started(8, { toleranceNs: 100 })
    driver.set(Line.e, 1).wait(highNs).set(Line.e, 0)
    assert.deepEqual(brokenRules(module), rules)
  }
})

test("A board that still drives a data line during a read contends with the module", () => {
  const { module, driver } = started()
  driver.set(Line.rw, 1).pulse()
  assert.deepEqual(brokenRules(module), ["bus-contention"])
  assert.equal(module.violations[0].measuredNs, EDGE_NS)
})

test("A board that takes the bus back before E has fallen contends from that moment", () => {
  const { module, driver } = started(8)
  driver.read(0)
  driver.wait(EDGE_NS).set(Line.e, 1).wait(700).set(Line.d2, 0).wait(300).set(Line.e, 0)
  assert.deepEqual(brokenRules(module), ["bus-contention"])
  assert.equal(module.violations[0].measuredNs, 300)
})

test("On a 4-bit bus the module leaves DB0-3 to the board during a read", () => {
  const { module, driver } = started()
  for (const line of [Line.d4, Line.d5, Line.d6, Line.d7]) driver.set(line, undefined)
  driver.set(Line.rw, 1).pulse().pulse()
  assert.deepEqual(module.violations, [])
})

test("Violations past the stored number are still counted and announced", () => {
  const { module, driver } = started(8)
  let announced = 0
  module.onViolation = () => announced++
  driver.byte(0, 0x01)
  for (let count = 0; count < 1200; count++) driver.byte(1, 0x41)
  assert.equal(module.violations.length, MAX_STORED_VIOLATIONS)
  assert.deepEqual([module.violationCount, announced], [1200, 1200])
})
