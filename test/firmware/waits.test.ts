import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../src/host/index.js"
import { Line } from "../../src/sim/index.js"
import { alteredFirmware } from "../support/altered-firmware.js"
import { EIGHT_BIT, FULLY_WIRED, glass, makeBoard } from "../support/rig.js"

/** Start-up, text, Clear, Home, a read and a repair. Returns the rules that were broken. */
async function brokenRules(json: object, pinWriteNs: number, program?: Uint8Array): Promise<string[]> {
  const board = await makeBoard({ json, pinWriteNs, program })
  const { module } = board
  // The module's supply comes as late as the firmware allows for: when it has measured its pace, and falls silent.
  module.powerOff(0)
  const setLine = module.setLine.bind(module)
  let [lastWriteNs, writes] = [0, 0]
  module.setLine = (timeNs, line, level) => {
    if (writes++ > 100 && line === Line.rs) {
      module.setLine = setLine
      module.powerOn(lastWriteNs)
    }
    lastWriteNs = timeNs
    setLine(timeNs, line, level)
  }
  const lcd = await connect({ port: board })
  await lcd.show("x".repeat(48))
  await lcd.instruction(0x01, 0x02, 0x80)
  await lcd.print("A23")
  await lcd.read().catch(() => {})
  await board.run(2000)
  await lcd.close()
  assert.deepEqual(board.panics, [])
  if (module.violations.length === 0) assert.deepEqual(glass(board), ["A23", ""])
  return [...new Set(module.violations.map(({ rule }) => rule))]
}

describe("the firmware's waits", () => {
  const EIGHT = { ...FULLY_WIRED, pins: { rw: 22, data: EIGHT_BIT } }
  for (const [bus, json] of Object.entries({ 4: FULLY_WIRED, 8: EIGHT })) {
    for (const timing of ["normal", "slow"]) {
      it(`hold on a ${bus}-bit bus with ${timing} timing, whatever a pin write costs`, async () => {
        for (const pinWriteNs of [1000, 2000, 3300, 6700, 7500, 11_000, 12_100, 13_700, 19_900, 40_000]) {
          assert.deepEqual(await brokenRules({ ...json, timing }, pinWriteNs), [], `at ${pinWriteNs} ns`)
        }
      })
    }
  }

  const [BUS, STEPS] = ["bus/gpio/gpio-bus.ts", "step ? stepTurns : clearTurns"]
  const REMOVALS = [
    ["after power-on", BUS, "await ds.sleep(poweredMs - ds.millis())", "", "power-on-wait"],
    ["between bytes", BUS, "gapTurns - 1", "0", "write-while-busy"],
    ["after Clear and Home", "screen/controller.ts", "wait(CLEAR_US)", "wait(0)", "write-while-busy"],
    ["after the reset's first step", BUS, STEPS, "stepTurns", "reset-wait"],
    ["after its later steps", BUS, STEPS, "step ? 0 : clearTurns", "write-while-busy"],
    ["after a read", "bus/gpio/reader.ts", "this.bus.wait(waitUs)", "", "read-while-busy"],
  ]
  for (const [when, file, wait, without, rule] of REMOVALS) {
    it(`are needed: without the one ${when}, the model reports ${rule}`, async () => {
      const program = alteredFirmware(FULLY_WIRED, `firmware/${file}`, wait, without)
      assert.ok((await brokenRules(FULLY_WIRED, 2000, program)).includes(rule))
    })
  }
})
