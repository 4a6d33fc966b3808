import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connectionFindings, examine } from "../../../src/tools/doctor/checks.js"
import { patternsFor, showPatterns } from "../../../src/tools/doctor/patterns.js"
import { LcdError, resolveConfig } from "../../../src/host/index.js"
import { Line, type WiringFault } from "../../../src/sim/index.js"
import { dots, EIGHT_BIT, FULLY_WIRED, glass, needsPico, rig } from "../../support/rig.js"

const BUSES = [
  { lines: [4, 5, 6, 7] as Line[], json: FULLY_WIRED },
  { lines: [0, 1, 2, 3, 4, 5, 6, 7] as Line[], json: { ...FULLY_WIRED, pins: { rw: 22, data: EIGHT_BIT } } },
]

const faultsOf = async (lcd, config?) =>
  (await examine(lcd, config)).filter(({ verdict }) => verdict === "fault").map(({ message }) => message)

function lineFaults(lines: Line[]): [WiringFault, string][] {
  return lines.flatMap((line): [WiringFault, string][] => [
    [{ kind: "stuck", line, level: 0 }, `DB${line} is stuck low`],
    [{ kind: "stuck", line, level: 1 }, `DB${line} is stuck high`],
    [{ kind: "open", line }, `DB${line} is open`],
    ...lines
      .filter((other) => other > line)
      .map((other): [WiringFault, string] => [
        { kind: "swapped", lines: [line, other] },
        `DB${line} and DB${other} are swapped`,
      ]),
  ])
}

for (const { lines, json } of BUSES) {
  describe(`the doctor on a ${lines.length}-bit bus with R/W`, () => {
    it("passes sound wiring, breaks no rule, and leaves the screen as it was", async (t) => {
      const { board, lcd } = await rig(t, { json })
      await lcd.show("Größe 25°C")
      await lcd.setRepair(false)
      const before = dots(board)
      assert.deepEqual(await faultsOf(lcd, board.config), [])
      assert.deepEqual(dots(board), before)
    })

    it("names every stuck, open or swapped data line", async (t) => {
      const { board, lcd, module } = await rig(t, { json, faults: true })
      for (const [fault, words] of lineFaults(lines)) {
        module.powerOff(board.nowNs)
        module.wiringFault = fault
        module.powerOn(board.nowNs)
        await board.run(2000)
        assert.deepEqual(
          (await faultsOf(lcd)).map((message) => message.split(".")[0]),
          [words],
        )
      }
    })
  })
}

describe("the doctor", () => {
  it("names a swap on the emulated Pico", needsPico, async (t) => {
    const { lcd, module } = await rig(t, { kind: "pico", json: FULLY_WIRED, faults: true })
    assert.deepEqual(await faultsOf(lcd), [])
    module.wiringFault = { kind: "swapped", lines: [Line.d4, Line.d6] }
    assert.match((await faultsOf(lcd)).join(), /^DB4 and DB6 are swapped/)
  })

  it("blames no data line for a fault elsewhere", async (t) => {
    const { board, lcd, module } = await rig(t, { json: FULLY_WIRED, faults: true })
    module.wiringFault = { kind: "open", line: Line.e }
    assert.match((await faultsOf(lcd)).join(), /^The module does not answer/)
    module.wiringFault = { kind: "stuck", line: Line.rs, level: 0 }
    assert.match((await faultsOf(lcd)).join(), /^The module answers.* RS/)
    module.wiringFault = undefined
    module.powerOff(board.nowNs)
    assert.match((await faultsOf(lcd)).join(), /^The module does not answer/)
  })

  it("names a memory cell that does not hold", async (t) => {
    const { lcd, module } = await rig(t, { json: FULLY_WIRED })
    module.onOperation = () => module.corrupt("ddram", 0x45, module.ddram[0x45] | 0x04)
    assert.match((await faultsOf(lcd)).join(), /^DDRAM loses .* 1 of 80 addresses, from 0x45/)
  })

  it("tells when the board was flashed with another configuration", async (t) => {
    const { lcd } = await rig(t)
    assert.match(
      (await faultsOf(lcd, resolveConfig({ module: "24x2", rom: "A02" }))).join(),
      /another .*lcd flash/,
    )
  })

  it("tells how far a failed connection got", () => {
    const verdicts = (code) =>
      connectionFindings(new LcdError(code, "")).map((f) => `${f.subject} ${f.verdict}`)
    assert.deepEqual(verdicts("port-busy"), ["port fault"])
    assert.deepEqual(verdicts("no-runtime"), ["port ok", "runtime fault"])
    assert.deepEqual(verdicts("no-firmware"), ["port ok", "runtime ok", "firmware fault"])
  })
})

describe("the test patterns", () => {
  async function see(lcd, board, name: string) {
    let seen
    await showPatterns(lcd, async (pattern) => {
      if (pattern.name === name) seen = { pattern, rows: glass(board), state: board.module.state() }
      return !seen
    })
    return seen
  }

  it("show what they say, and then give the screen back", async (t) => {
    const { board, lcd } = await rig(t)
    const { pattern, rows } = await see(lcd, board, "letters")
    assert.equal(rows.join(" / "), pattern.expected)
    assert.deepEqual(glass(board), ["nibble-lcd", "24x2 ready"])
    await lcd.show("Ärger")
    const before = dots(board)
    await see(lcd, board, "ROM")
    assert.deepEqual(dots(board), before)
  })

  it("do not make text last that was to go", async (t) => {
    const { board, lcd } = await rig(t)
    await lcd.show("all OK", { forMs: 5000 })
    await showPatterns(lcd, () => board.run(1000).then(() => true))
    assert.equal(glass(board)[0], "all OK")
    await showPatterns(lcd, () => board.run(1000).then(() => true))
    assert.equal(glass(board)[0], "nibble-lcd")
  })

  it("show every fault of a data line as a symptom that points to the data lines", async (t) => {
    for (const [fault] of lineFaults(BUSES[0].lines)) {
      const prepare = (module) => (module.wiringFault = fault)
      const { board, lcd } = await rig(t, { prepare, faults: true })
      const { pattern, rows, state } = await see(lcd, board, "letters")
      assert.ok(!state.display || rows.join(" / ") !== pattern.expected, JSON.stringify(fault))
      const symptom = state.display
        ? "Wrong letters"
        : state.lines === 1
          ? "A row of blocks"
          : "A blank glass"
      assert.match(pattern.symptoms.find(([seen]) => seen === symptom)[1], /data line/)
    }
  })

  it("leave one row driven, the row of blocks, when E is open", async (t) => {
    const { board, lcd } = await rig(t, {
      prepare: (module) => (module.wiringFault = { kind: "open", line: Line.e }),
    })
    const { pattern, state } = await see(lcd, board, "letters")
    assert.deepEqual([state.lines, state.display], [1, false])
    assert.match(pattern.symptoms.find(([seen]) => seen === "A row of blocks")[1], /Check E/)
  })

  it("tell the three ROMs apart", async (t) => {
    const { board, lcd } = await rig(t)
    const { symptoms } = patternsFor(lcd.info).at(-1)!
    assert.equal(new Set(symptoms.map(([seen]) => seen)).size, 3)
    assert.ok(symptoms.every(([seen]) => [...seen].length === 4))
    assert.deepEqual(symptoms[0], [(await see(lcd, board, "ROM")).rows[0], "A00, as configured."])
  })
})
