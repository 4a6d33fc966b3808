import assert from "node:assert/strict"
import { join } from "node:path"
import { describe, it } from "node:test"
import { CharacterScreenReg, createNodeWebSerialTransport, JDBus, SRV_CHARACTER_SCREEN } from "jacdac-ts"
import { SerialPort } from "serialport"
import { connect } from "../../src/host/index.js"
import { servePty } from "../../src/sim/index.js"
import { eventually, tempFolder } from "../support/command.js"
import { needs } from "../support/programs.js"
import { glass, makeBoard } from "../support/rig.js"

async function boardOnPty(t) {
  const board = await makeBoard()
  await board.run(1500)
  board.startRealTime()
  const served = await servePty(board, join(tempFolder(t), "board"))
  t.after(() => (board.stopRealTime(), served.close()))
  return { board, served, path: served.address }
}

describe("over a real pseudo-terminal", needs("socat"), () => {
  it("the library drives the firmware through serialport, and locks the port", async (t) => {
    const { board, path } = await boardOnPty(t)
    const lcd = await connect({ port: path, timeoutMs: 30_000 })
    t.after(() => lcd.close())
    await lcd.show(["Hello", "\xfe 25°C"])
    assert.deepEqual(glass(board), ["Hello", "⓪ 25ﾟC"])
    await assert.rejects(SerialPort.binding.open({ path, baudRate: 9600 }), /lock/)
    assert.deepEqual(board.module.violations, [])
  })

  it("the library restores the screen when the port vanishes and returns", async (t) => {
    const { board, served, path } = await boardOnPty(t)
    const lcd = await connect({ port: path, timeoutMs: 30_000 })
    t.after(() => lcd.close())
    await lcd.show("before")
    await served.close()
    await eventually(() => assert.equal(lcd.connected, false))
    board.powerCycle()
    const again = await servePty(board, path)
    t.after(() => again.close())
    await eventually(() => assert.deepEqual(glass(board), ["before", ""]))
  })

  it("jacdac-ts's stock bus and transport use every register of the Character Screen", async (t) => {
    const { board, path } = await boardOnPty(t)
    // The stock transport takes no path: it opens the first listed port with a vendor that it knows.
    class OnlyThePty extends SerialPort {
      static override list = async () =>
        [{ path, vendorId: "2e8a", productId: "420a", serialNumber: "JD0" }] as never
    }
    // Its watcher of ports is never stopped, and would keep this process alive.
    const { setInterval } = globalThis
    t.mock.method(globalThis, "setInterval", (callback, ms) => setInterval(callback, ms).unref())
    const bus = new JDBus([createNodeWebSerialTransport(OnlyThePty)], {
      client: false,
      disableRoleManager: true,
    })
    t.after(() => bus.dispose())
    await bus.connect()
    await eventually(() => assert.equal(bus.services({ serviceClass: SRV_CHARACTER_SCREEN }).length, 1))
    const [service] = bus.services({ serviceClass: SRV_CHARACTER_SCREEN })
    const reads = (code: CharacterScreenReg, expected: unknown) =>
      eventually(async () => {
        await service.register(code).refresh()
        assert.deepEqual(service.register(code).unpackedValue, [expected])
      })

    await service.register(CharacterScreenReg.Message).sendSetStringAsync("Grüße\nworld")
    await reads(CharacterScreenReg.Message, "Grüße\nworld")
    assert.deepEqual(glass(board), ["Grüβe", "world"])
    await reads(CharacterScreenReg.Columns, 24)
    await reads(CharacterScreenReg.Rows, 2)
    await reads(CharacterScreenReg.Variant, 1)
    await service.register(CharacterScreenReg.TextDirection).sendSetPackedAsync([2])
    await reads(CharacterScreenReg.TextDirection, 2)
    assert.equal(glass(board)[1], "dlrow".padStart(24))
    await service.register(CharacterScreenReg.Brightness).sendSetPackedAsync([0])
    await reads(CharacterScreenReg.Brightness, 0)
    assert.equal(board.module.state().display, false)
  })
})
