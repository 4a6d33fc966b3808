import assert from "node:assert/strict"
import { describe, it, type TestContext } from "node:test"
import { connect } from "../../../src/host/index.js"
import { type DeviceName, namesOf, type Platform, SimulatedComputer } from "../../support/computer.js"
import { glass, makeBoard } from "../../support/rig.js"

const board = await makeBoard()

async function connectOn(t: TestContext, platform: Platform, device: DeviceName, name?: string) {
  const computer = new SimulatedComputer(platform, device, board)
  const lcd = await connect({
    port: name && computer.port(name),
    findPorts: computer.findPorts,
    timeoutMs: 20_000,
  })
  t.after(() => lcd.close())
  const shows = async (text: string) => (await lcd.show(text), assert.equal(glass(board)[0], text))
  return { computer, lcd, shows }
}

for (const platform of ["linux", "darwin", "win32"] as const) {
  describe(`a simulated serial port of ${platform}`, () => {
    const names = namesOf(platform, 3)

    for (const name of [undefined, ...names]) {
      it(`has a Pico that answers as ${name ?? "the one display"}, and is followed to another socket`, async (t) => {
        const { computer, lcd, shows } = await connectOn(t, platform, "pico", name)
        await shows("here")
        computer.portNumber = 12
        board.unplug()
        board.plugIn()
        await shows("moved")
        assert.equal(lcd.info.port, namesOf(platform, 12)[0])
      })
    }

    for (const device of ["esp32c3", "esp32OnCp2102n"] as const) {
      it(`does not reset an ${device}, whose own reset starts the firmware`, async (t) => {
        const { computer, lcd, shows } = await connectOn(t, platform, device, names.at(-1))
        await shows("before")
        computer.pressReset()
        await shows("after")
        await lcd.close()
        assert.deepEqual([computer.resets, computer.isInBootLoader], [0, false])
      })
    }

    it("that is missing is not called busy, whatever words its name has", async (t) => {
      for (const name of ["usb-Clock", "Resource busy", "Access denied", "permission", "Cannot lock port"]) {
        await assert.rejects(connectOn(t, platform, "pico", name), {
          code: "no-display",
          message: /does not exist/,
        })
      }
    })

    it("that a foreign program holds is busy", async (t) => {
      const foreign = await board.open({ data: () => {}, lost: () => {} })
      t.after(() => foreign.close())
      await assert.rejects(connectOn(t, platform, "pico"), { code: "port-busy" })
    })
  })
}

it("A board that cannot be heard behind its adapter gets the two known causes", async (t) => {
  for (const device of ["esp32OnCp2102", "esp32s3UartSocket"] as const) {
    await assert.rejects(connectOn(t, "linux", device, "/dev/ttyACM3"), {
      code: "no-runtime",
      message: /native USB socket.*plain CP2102/,
    })
  }
})
