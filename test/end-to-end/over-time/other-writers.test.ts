import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../../src/host/index.js"
import { foreignClient, MESSAGE_REGISTER } from "../../support/foreign-client.js"
import { RELEASES } from "../../support/released.js"
import { boardWithProgram, remoteControl } from "../../support/remote-program.js"
import { FULLY_WIRED, glass, record, rig } from "../../support/rig.js"
import { lookOf, looks, replug, until } from "../../support/watch.js"

const BRIGHTNESS_REGISTER = 0x01
const FIRMWARES = [
  { name: "today's firmware", needed: {}, program: async () => undefined },
  ...RELEASES.map(({ version, needed, firmware }) => ({
    name: `the firmware of ${version}`,
    needed,
    program: () => firmware(FULLY_WIRED, "vm"),
  })),
]

for (const { name, needed, program } of FIRMWARES) {
  describe(`a host beside other writers, on ${name}`, needed, () => {
    const start = async (t) => {
      const { board, lcd } = await rig(t, { json: FULLY_WIRED, program: await program() })
      return { board, lcd, client: await foreignClient(board) }
    }

    it("shows a changed text or a repeated one whole, after a standard client", async (t) => {
      const { board, lcd, client } = await start(t)
      await lcd.show("Temp 21 C")
      for (let turn = 0; turn < 2; turn++) {
        client.set(MESSAGE_REGISTER, "Hello world\nand more")
        await until(board, () => glass(board)[1] === "and more")
        await lcd.show("Temp 22 C")
        assert.deepEqual(glass(board), ["Temp 22 C", ""])
      }
    })

    it("shows a repeated text after another host", async (t) => {
      const { board, lcd } = await start(t)
      await lcd.show("Temp 22 C")
      const other = await connect({ port: board.shared() })
      await other.show("Hello world").finally(() => other.close())
      await lcd.show("Temp 22 C")
      assert.deepEqual(glass(board), ["Temp 22 C", ""])
    })

    it("draws a letter again whose slot a standard client has taken", async (t) => {
      const { board, lcd, client } = await start(t)
      await lcd.show("Жук")
      client.set(MESSAGE_REGISTER, "ÄÜÅÆæéèê")
      await board.run(300)
      await lcd.setRow(0, "Жук")
      assert.equal(looks(board)[0][0], lookOf("Ж"))
    })

    it("lights the backlight that a standard client has turned off", async (t) => {
      const { board, lcd, client } = await start(t)
      await lcd.backlight(true)
      client.set(BRIGHTNESS_REGISTER, Buffer.alloc(2))
      await until(board, () => board.backlight === 0)
      await lcd.backlight(true)
      await until(board, () => board.backlight > 0.99, 50)
    })

    it("puts nothing on the bus for a repeat, when no other has written", async (t) => {
      const { board, lcd } = await start(t)
      await Promise.all([lcd.setRepair(false), lcd.show("Größe Ä 22 C"), board.run(500)])
      const operations = record(board)
      await lcd.show("Größe Ä 22 C")
      assert.deepEqual(operations, [])
    })
  })
}

describe("a host beside a program on the board", () => {
  const start = async (t) => {
    const board = await boardWithProgram()
    const lcd = await connect({ port: board })
    t.after(() => lcd.close())
    return { board, lcd, program: remoteControl(await foreignClient(board)) }
  }

  it("does not bring the program's old text back after a pulled cable", async (t) => {
    const { board, lcd, program } = await start(t)
    program("write", 0, 0, "Door closed")
    await until(board, () => glass(board)[0] === "Door closed")
    await lcd.setRow(1, "Host")
    program("write", 0, 0, "Door OPEN  ")
    await until(board, () => glass(board)[0] === "Door OPEN")
    await replug(board, lcd)
    await lcd.write(1, 5, "again")
    assert.deepEqual(glass(board), ["Door OPEN", "Host again", "", ""])
  })

  it("lights the backlight that the program has turned off", async (t) => {
    const { board, lcd, program } = await start(t)
    await lcd.backlight(true)
    program("backlight", 0)
    await until(board, () => board.backlight === 0)
    await lcd.backlight(true)
    await until(board, () => board.backlight > 0.99, 50)
  })
})
