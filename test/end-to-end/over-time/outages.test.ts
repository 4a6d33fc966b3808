import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { connect } from "../../../src/host/index.js"
import { cable } from "../../support/cable.js"
import { glass, makeBoard, rig } from "../../support/rig.js"
import { replug, until } from "../../support/watch.js"

describe("a link that drops during a call", () => {
  for (const lost of ["board", "host"] as const) {
    it(`still undoes a raw shift, when what goes to the ${lost} is lost`, async (t) => {
      const board = await makeBoard()
      let isLosing = false
      const lcd = await connect({
        port: cable(board, (bytes, to) => (isLosing && to === lost ? [] : [bytes])),
      })
      t.after(() => lcd.close())
      await lcd.show("old")
      await lcd.instruction(0x18, 0x18, 0x18)
      isLosing = true
      const calls = Promise.all([lcd.show("-12.5 degrees"), lcd.write(1, 0, "a"), lcd.print("b")])
      await board.run(50)
      isLosing = false
      await replug(board, lcd)
      await calls
      assert.deepEqual(glass(board), ["-12.5 degrees", "ab"])
    })
  }
})

describe("while the board is away", () => {
  it("a wrong call is refused at once", async (t) => {
    const { board, lcd } = await rig(t)
    board.unplug()
    const waiting = Promise.all([lcd.show("first"), lcd.read()])
    const startNs = board.nowNs
    const CALLS = [
      () => lcd.setRow(2, "x"),
      () => lcd.setRows({ 0: "x", 7: "y" }),
      () => lcd.write(0, 24, "x"),
      () => lcd.cursor({ row: -1 }),
      () => lcd.defineGlyph(8, "#"),
      () => lcd.show("x", { align: "middle" as never }),
      () => lcd.show([42 as never]),
      () => lcd.setRow(0, "x", { stepMs: 1 }),
      () => lcd.alert("x", { overflow: "far" as never }),
      () => lcd.print(undefined as never),
    ]
    for (const call of CALLS) await assert.rejects(call, { code: "bad-argument" }, String(call))
    assert.equal(board.nowNs, startNs)
    board.plugIn()
    assert.equal((await waiting)[1].text[0].trimEnd(), "first")
  })

  it("forMs counts from the call", async (t) => {
    const { board, lcd } = await rig(t)
    board.unplug()
    const startMs = board.nowNs / 1e6
    await Promise.all([lcd.show("brief", { forMs: 3000 }), replug(board, lcd, 1000)])
    assert.equal(glass(board)[0], "brief")
    await until(board, () => glass(board)[0] === "nibble-lcd")
    assert.ok(Math.abs(board.nowNs / 1e6 - startMs - 3000) < 100)
  })

  it("a findPorts that rejects is asked again", async (t) => {
    const board = await makeBoard()
    let failures = 0
    const findPorts = async () => {
      if (failures-- > 0) throw new Error("udev is busy")
      return [{ endpoint: board, kind: "runtime" as const, usbIdentity: "one" }]
    }
    const lcd = await connect({ findPorts })
    t.after(() => lcd.close())
    failures = 2
    await replug(board, lcd)
    await lcd.show("back")
    assert.deepEqual([failures, glass(board)[0]], [-1, "back"])
  })
})
