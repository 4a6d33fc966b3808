import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connectionFindings, examine } from "../../../src/tools/doctor/checks.js"
import { showPatterns } from "../../../src/tools/doctor/patterns.js"
import { LcdError, resolveConfig } from "../../../src/host/index.js"
import { romCharacter } from "../../../src/host/text/index.js"
import { Line, type WiringFault } from "../../../src/sim/index.js"
import { betweenTransactions, otherChip } from "../../support/i2c.js"
import {
  dots,
  EIGHT_BIT,
  FULLY_WIRED,
  glass,
  MACHINES,
  needsPico,
  rig,
  TWO_HALVES,
} from "../../support/rig.js"
import { slow } from "../../support/slow.js"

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

    it("names every stuck, open or swapped data line", slow(), async (t) => {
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

  it("tests each half of a 40x4, and names a shared line once", async (t) => {
    const { board, lcd, module } = await rig(t, { json: TWO_HALVES, faults: true })
    await lcd.show(["Ä", "", "Ж", "four"])
    const before = dots(board)
    assert.deepEqual([await faultsOf(lcd), dots(board), module.violations], [[], before, []])
    module.onOperation = () => module.corrupt("ddram", 0x45, 0, 1)
    assert.match((await faultsOf(lcd)).join(), /^The lower half: DDRAM loses/)
    module.onOperation = undefined
    for (const [fault, message] of [
      [{ kind: "open", line: Line.e2 }, /^The lower half does not answer. Check its enable, E2.$/],
      [{ kind: "open", line: Line.e }, /^The upper half does not answer. Check its enable, E1.$/],
      [{ kind: "stuck", line: Line.d5, level: 0 }, /^DB5 is stuck low[^,]*$/],
    ] as const) {
      module.wiringFault = fault
      assert.match((await faultsOf(lcd)).join(), message)
    }
  })

  it("names lcd save --forget while a saved screen hides the configured ones", async (t) => {
    const { lcd } = await rig(t)
    const withScreens = resolveConfig({ module: "24x2", screens: [{ rows: ["Hello"] }] })
    const notes = async (config) =>
      (await examine(lcd, config)).filter(({ subject }) => subject === "saved screen")
    assert.deepEqual(await notes(withScreens), [])
    await lcd.show("saved")
    await lcd.save()
    const [note] = await notes(withScreens)
    assert.equal(note.verdict, "note")
    assert.match(note.message, /`lcd save --forget`/)
    assert.deepEqual(await notes(resolveConfig({ module: "24x2" })), [])
  })

  it("tells how far a failed connection got", () => {
    const verdicts = (code) =>
      connectionFindings(new LcdError(code, "")).map((f) => `${f.subject} ${f.verdict}`)
    assert.deepEqual(verdicts("port-busy"), ["port fault"])
    assert.deepEqual(verdicts("no-runtime"), ["port ok", "runtime fault"])
    assert.deepEqual(verdicts("no-firmware"), ["port ok", "runtime ok", "firmware fault"])
  })
})

for (const { kind, name, options } of MACHINES) {
  it(
    `the doctor tells what answers on a backpack's bus, and what is held low, ${name}`,
    options,
    async (t) => {
      const { board, lcd } = await rig(t, { kind, backpack: "pcf8574" })
      const wiring = async () => {
        const { verdict, message } = (await examine(lcd, board.config)).find(
          ({ subject }) => subject === "wiring",
        )!
        return `${verdict}: ${message}`
      }
      await lcd.setRepair(false)
      assert.match(await wiring(), /^ok: The backpack answers at 0x27. Nothing else/)
      const [sensor, oled] = [otherChip(0x44, 0), otherChip(0x3c, 0x43)]
      board.i2c.attach(sensor)
      assert.match(await wiring(), /^ok: .*0x27. Also on the I²C bus: 0x44.$/)
      board.backpack!.unplug()
      assert.match(await wiring(), /^fault: No backpack answers.* Something answers at 0x44/)
      board.i2c.attach(oled)
      board.backpack!.plugIn()
      assert.match(await wiring(), /^fault: Several .*0x27, 0x3C, 0x44/)
      for (const line of ["sda", "scl"] as const) {
        await betweenTransactions(board)
        board.i2c.heldLow = line
        await board.run(100)
        assert.match(await wiring(), new RegExp(`^fault: .*${line.toUpperCase()} is held low`))
        board.i2c.heldLow = undefined
      }
      assert.deepEqual([sensor.written, oled.written], [[], []])
    },
  )
}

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
          : "A blank screen"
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

  it("tell every ROM from the others, and name ascii for one that is unknown", async (t) => {
    const { board, lcd } = await rig(t)
    const { pattern, state } = await see(lcd, board, "ROM")
    const adviceFor = (rom) => {
      const seen = state.visible[0]
        .map((code) => romCharacter(rom, code))
        .join("")
        .trimEnd()
      assert.match(seen, /^\p{L}{4}$/u)
      return pattern.symptoms.filter(([symptom]) => symptom === seen).map(([, advice]) => advice)
    }
    assert.deepEqual(adviceFor("A00"), ["A00, as configured."])
    for (const rom of ["A02", "0B", "cyrillic"])
      assert.deepEqual(adviceFor(rom), [`Set "rom": "${rom}", and run \`lcd flash\`.`])
    assert.match(pattern.symptoms.at(-1).join(), /^Anything else,Set "rom": "ascii"/)
  })

  it("fill both halves of a 40x4, and tell of a half that is not started", async (t) => {
    const { board, lcd, module } = await rig(t, { json: TWO_HALVES, faults: true })
    await lcd.show(["Ä", "", "Ж", "four"])
    const before = dots(board)
    const sound = await see(lcd, board, "letters")
    assert.equal(sound.rows.join(" / "), sound.pattern.expected)
    assert.deepEqual(dots(board), before)
    module.wiringFault = { kind: "open", line: Line.e2 }
    module.powerOn(board.nowNs)
    await board.run(2500)
    const { pattern, state } = await see(lcd, board, "letters")
    assert.deepEqual(
      state.halves.map(({ display }) => display),
      [true, false],
    )
    assert.match(pattern.symptoms.find(([seen]) => /upper two rows only/.test(seen))[1], /Check E2/)
  })
})
