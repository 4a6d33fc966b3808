import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { bar, bigDigits, icon } from "../../src/host/index.js"
import { type SimulatedBoard, SimulatedSensor } from "../../src/sim/index.js"
import type { VmMachine } from "../../src/sim/vm/machine.js"
import { dots, glass, type Kind, MACHINES, rig } from "../support/rig.js"
import { assertHealthy, boardRunning, example } from "./support.js"
import { slow } from "../support/slow.js"

const PLAIN = { module: "24x2" }
const WITH_KEYS = { module: "16x2", pins: { keys: { up: 10, down: 11, enter: 12 } } }

/** The VM has a 64 KB heap and objects of the same size, so this leaves it an ESP32-S2's 40 KB. */
const BALLAST = `const ballast: Buffer[] = []
for (let kilobyte = 0; kilobyte < 24; kilobyte++) ballast.push(Buffer.alloc(1024))
`

function runExample(name: string, kind: Kind, json: object = PLAIN) {
  return boardRunning((kind === "vm" ? BALLAST : "") + example(name), kind, json, { usbHost: false })
}

/** Dot for dot as the host library shows these rows. */
async function assertShows(t, board: SimulatedBoard, rows: string[]) {
  const reference = await rig(t, { json: { module: board.config.module.name } })
  await reference.lcd.show(rows)
  assert.deepEqual(dots(board), dots(reference.board), `${glass(board).join("\n")}\n${board.log.join("\n")}`)
}

for (const { kind, name, options } of MACHINES) {
  describe(`the examples, with no host ${name}`, options, () => {
    it("the clock shows big digits that move on", async (t) => {
      const board = await runExample("clock.ts", kind)
      for (const [runMs, time, seconds] of [
        [5600, "12:00", "05"],
        [56_000, "12:01", "01"],
      ] as const) {
        await board.run(runMs)
        const [top, bottom] = bigDigits(time)
        await assertShows(t, board, [`    ${top}`, `    ${bottom} ${seconds}`])
      }
      assertHealthy(board)
    })

    for (const json of [PLAIN, { module: "16x2", backpack: "pcf8574" }]) {
      it(`the thermometer follows its sensor, and says when it is missing: ${JSON.stringify(json)}`, async (t) => {
        const board = await runExample("thermometer.ts", kind, json)
        const sensor = new SimulatedSensor("SHT30")
        const reading = (celsius: string) => ["Temperature", `${celsius}°C  ${icon("drop")} 45%`]
        for (const [change, rows] of [
          [() => {}, ["No sensor found", "Looking for it"]],
          [() => board.i2c.attach(sensor), reading(" 21.5")],
          [() => (sensor.climate.celsius = -0.3), reading(" -0.3")],
          [() => board.i2c.detach(sensor), ["No sensor found", "Looking for it"]],
          [() => board.i2c.attach(sensor), reading(" -0.3")],
        ] as const) {
          change()
          await board.run(5000)
          await assertShows(t, board, [...rows])
        }
        assertHealthy(board)
      })
    }

    it("the menu keeps a saved setting through a power cut, and not an unsaved one", async (t) => {
      const board = await runExample("menu.ts", kind, WITH_KEYS)
      await board.run(3000)
      await assertShows(t, board, ["→ Heat      20°C", bar(0.6, 16)])
      for (const key of ["enter", "up", "up", "enter", "down", "enter", "down"]) await board.press(key)
      await board.run(500)
      await assertShows(t, board, ["Set Fan     40%", bar(0.4, 16)])
      board.powerCycle()
      await board.run(3000)
      await assertShows(t, board, ["→ Heat      22°C", bar(0.68, 16)])
      await board.press("down")
      await assertShows(t, board, ["→ Fan       50%", bar(0.5, 16)])
      assertHealthy(board)
    })
  })
}

it("the ballast leaves a program 40 KB of heap, and no more", async () => {
  const source = `${BALLAST}while (true) { ballast.push(Buffer.alloc(1024)); console.log(ballast.length - 24) }`
  const board = await boardRunning(source, "vm")
  await board.run(2000)
  const kilobytes = Number(board.log.findLast((line) => /^> \d+$/.test(line))!.slice(2))
  assert.ok(kilobytes > 30 && kilobytes < 40 && board.panics.length > 0, `${kilobytes} KB`)
})

it("the clock goes on past the wrap of the runtime's clock at 49.7 days", slow(), async () => {
  const board = await runExample("clock.ts", "vm")
  await board.run(2000)
  ;(board.machine as VmMachine).skipTo(2 ** 32 - 2000)
  await board.run(4000)
  const before = glass(board)
  await board.run(1000)
  assert.notDeepEqual(glass(board), before)
  assertHealthy(board)
})
