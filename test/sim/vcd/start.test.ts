import assert from "node:assert/strict"
import { test } from "node:test"
import type { Operation } from "../../../src/sim/model/instructions.js"
import { rowsOf, type PinDriver } from "../../support/pin-driver.js"
import { needsSharedFiles } from "../../support/shared-files.js"
import { brokenRules } from "../model/support.js"
import { readTraces } from "../model/traces.js"
import { CONTROL, decode, dump, HELLO, numbered, sample, writeHello, type Samples } from "./support.js"

const FOUR = { ...CONTROL, ...numbered("d", 4) }
const EIGHT = { ...CONTROL, ...numbered("d", 0) }

/** What an analyser sees that is started at this sample. */
function from(samples: Samples, first: number): Samples {
  return samples.slice(first).map(([timeNs, levels]) => [timeNs - samples[first][0], levels])
}

/** The samples of `work`, with all of `before` left out. */
function late(before: (driver: PinDriver) => PinDriver, work: (driver: PinDriver) => unknown): Samples {
  const samples = sample((driver) => work(before(driver)))
  return from(samples, sample(before).length - 1)
}

for (const [busWidth, signals] of [
  [4, FOUR],
  [4, EIGHT],
  [8, EIGHT],
] as const) {
  const probes = Object.keys(signals).length - 2
  test(`A capture of the ${busWidth}-bit bus with ${probes} data probes may begin at any moment`, () => {
    const before = (driver: PinDriver) => driver.start(busWidth).instruction(0xc8).write("        ")
    const samples = sample((driver) => writeHello(before(driver)))
    for (
      let first = sample((driver) => driver.start(busWidth)).length;
      first < sample(before).length;
      first++
    ) {
      const capture = decode(dump(from(samples, first), signals))
      const found = [rowsOf(capture), capture.busWidth, capture.display, capture.violations]
      assert.deepEqual(found, [HELLO, busWidth, true, []], `from sample ${first}`)
    }
  })
}

test("With data alone, the pauses tell where the bytes begin", () => {
  const samples = late(
    (driver) => driver.start(4).nibble(0xb, 1),
    (driver) => driver.nibble(1, 1).wait(50_000).write("\xb2\xb3\xb4"),
  )
  const capture = decode(dump(samples, FOUR))
  assert.deepEqual(
    [capture.start, rowsOf(capture)[0], capture.unplacedWrites],
    ["4-bit-mid-byte", "\xb2\xb3\xb4", 3],
  )
})

test("With even pauses too, the phase that gives text is taken", () => {
  const send = (driver: PinDriver, digits: string) =>
    [...digits].reduce((_, digit) => driver.nibble(parseInt(digit, 16), 1).wait(50_000), driver)
  for (const lead of ["", "1"]) {
    const samples = late(
      (driver) => send(driver.start(4), lead && "4"),
      (driver) => send(driver, `${lead}48656c6c6f`),
    )
    assert.equal(rowsOf(decode(dump(samples, FOUR)))[0], "Hello")
  }
})

test("A late capture is still held to the timing rules", () => {
  const samples = late(
    (driver) => driver.start(4),
    (driver) => writeHello(driver.byte(0, 0x01)),
  )
  assert.deepEqual(brokenRules(decode(dump(samples, FOUR))), ["write-while-busy"])
})

test("A start-up soon after time 0 breaks the wait after power-on, unless the module is said to be running", () => {
  const vcd = dump(
    late(
      (driver) => driver.start(4),
      (driver) => writeHello(driver.start(4)),
    ),
    FOUR,
  )
  assert.ok(brokenRules(decode(vcd)).includes("power-on-wait"))
  const capture = decode(vcd, { start: "running" })
  assert.deepEqual([rowsOf(capture), capture.violations], [HELLO, []])
})

test("A twitch of E while the board boots does not hide the start-up", () => {
  const samples = sample((driver) => writeHello(driver.nibble(0xf).wait(50_000_000).start(4)))
  const capture = decode(dump(samples, FOUR))
  assert.deepEqual([capture.start, rowsOf(capture)], ["power-on", HELLO])
})

test("A stated start is not second-guessed", () => {
  const vcd = dump(
    late(
      (driver) => driver.start(4),
      (driver) => driver.write("abc"),
    ),
    FOUR,
  )
  assert.equal(rowsOf(decode(vcd, { start: "4-bit-mid-byte" }))[0], "\x16\x26")
})

test(
  "Late captures of other people's drivers give the bytes that the whole trace gives",
  needsSharedFiles,
  (context) => {
    const values = (operations: Operation[]) => operations.map(({ kind, value }) => `${kind} ${value}`)
    let cuts = 0
    for (const { name, vcd, expected } of readTraces().filter(({ name }) => !/^bad|reset|font/.test(name))) {
      const { operations } = decode(vcd, expected)
      const [header, ...steps] = vcd.split(/^#/m)
      const startedNs = operations.findLast(
        ({ kind, value }) => kind === "instruction" && value >> 5 === 1,
      )!.timeNs
      const lastNs = operations.at(-4)!.timeNs
      for (const cutNs of steps
        .map((step) => parseInt(step))
        .filter((ns, at) => ns > startedNs && ns < lastNs && at % 3 === 0)) {
        const levels = new Map(
          steps
            .filter((step) => parseInt(step) <= cutNs)
            .flatMap((step) => [...step.matchAll(/\n[01](\S+)/g)].map(([change, id]) => [id, change])),
        )
        const rest = steps
          .filter((step) => parseInt(step) > cutNs)
          .map((step) => step.replace(/^\d+/, (ns) => `#${+ns - cutNs}`))
        const capture = decode([header, "#0", ...levels.values(), ...rest].join("\n"), expected)
        const wanted = values(operations.filter(({ timeNs }) => timeNs > cutNs)).slice(1)
        assert.deepEqual(values(capture.operations).slice(-wanted.length), wanted, `${name} from ${cutNs} ns`)
        if (expected.violations) assert.deepEqual(capture.violations, [], `${name} from ${cutNs} ns`)
        cuts++
      }
    }
    context.diagnostic(`${cuts} late captures`)
    assert.ok(cuts > 100)
  },
)
