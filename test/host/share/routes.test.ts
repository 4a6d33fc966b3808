import assert from "node:assert/strict"
import { describe, it, type TestContext } from "node:test"
import { listDisplays } from "../../../src/host/index.js"
import { Connection } from "../../../src/host/link/connection.js"
import { sharedEndpoint } from "../../../src/host/share/endpoint.js"
import { Guest } from "../../../src/host/share/guest.js"
import { examine } from "../../../src/tools/doctor/checks.js"
import { PANEL } from "../../support/panel.js"
import { RELEASES } from "../../support/released.js"
import { dots, FULLY_WIRED, glass, makeBoard, type RigOptions } from "../../support/rig.js"
import { open } from "./support.js"

async function holderAndGuest(t: TestContext, options?: RigOptions) {
  const board = await makeBoard(options)
  return { board, holder: await open(t, { port: board }), guest: await open(t, { port: board }) }
}

describe("a second display on a held board", () => {
  it("writes its row without disturbing the other's drawn letters, also after taking over", async (t) => {
    const { board, holder, guest } = await holderAndGuest(t)
    await holder.setRow(0, "Łódź")
    const [drawn] = dots(board)
    await guest.setRow(1, "Жизнь")
    assert.deepEqual(dots(board)[0], drawn)
    await holder.close()
    await guest.setRow(1, "Щи да")
    assert.deepEqual(dots(board)[0], drawn)
    assert.deepEqual((await guest.read()).text.map((row) => row.trimEnd())[0], "Łódź")
    assert.deepEqual([guest.events, guest.connected, holder.connected], [[], true, false])
  })

  it("keeps a marquee moving, and another's own glyph, after taking over", async (t) => {
    const { board, holder, guest } = await holderAndGuest(t)
    await holder.defineGlyph(0, [1, 2, 4, 8, 16, 8, 4, 2])
    await holder.setRow(0, "A long text that moves on, as far as Łódź", { overflow: "scroll" })
    await holder.setRow(1, "\x00")
    const [, drawn] = dots(board)
    await holder.close()
    await guest.write(1, 2, "Жизнь")
    await guest.write(1, 2, " ".repeat(8))
    assert.deepEqual(dots(board)[1], drawn)
    const [before] = glass(board)
    await board.run(3000)
    assert.notEqual(glass(board)[0], before)
  })

  it("hears each key once and in order, also those pressed while the holder changes", async (t) => {
    const json = PANEL
    const { board, holder, guest } = await holderAndGuest(t, { json })
    const heard = [holder, guest].map((lcd) => {
      const names: string[] = []
      lcd.on("key", ({ name, down }) => down && names.push(name))
      return names
    })
    await board.press("up")
    // The others leave the port alone for a while to one who has asked for it.
    await (await Guest.of(board))!.askForPort(board.id)
    await board.press("down")
    await board.press("up")
    await board.run(2000)
    await board.press("down")
    await board.run(500)
    assert.deepEqual(heard, Array(2).fill(["up", "down", "up", "down"]))
  })

  it("gets the same results and the same refusals as the holder", async (t) => {
    const { holder, guest } = await holderAndGuest(t, { json: FULLY_WIRED })
    const CALLS = [
      ["show", "☃ and a text that is much too long for the two rows of this display"], ["read"], ["backlight", NaN],
      ["show", "a", null], ["show", "a", { forMs: Infinity }], ["show", "a", undefined], ["write", 2, 0, "a"],
      ["write", 0, 0], ["data", Uint8Array.of(65)], ["defineGlyph", 0, Buffer.of(1, 2, 3)], ["cursor", { row: undefined }],
    ] as const // prettier-ignore
    for (const [name, ...args] of CALLS) {
      const outcome = (lcd) => lcd[name](...args).catch(({ name, code, message }) => [name, code, message])
      assert.deepEqual(await outcome(guest), await outcome(holder), name)
    }
    assert.deepEqual(guest.info, holder.info)
    const loop: unknown[] = []
    for (const content of [(loop.push(loop), loop), () => "a", "a".repeat(5e6)]) {
      await assert.rejects(guest.show(content as never), { code: "bad-argument" })
    }
  })

  it("has each call run once and in order while the holder closes", async (t) => {
    const { board, holder, guest } = await holderAndGuest(t)
    await holder.clear()
    const calls = [..."abcdefgh"].map((letter) => guest.print(letter))
    await calls[0]
    const closed = holder.close()
    const rows = [..."ijklmnop"]
    await Promise.all([...calls, closed, ...rows.map((letter) => guest.print(letter))])
    assert.deepEqual(glass(board), ["abcdefghijklmnop", ""])
  })

  it("cannot crowd the others out with a flood", async (t) => {
    const { board, holder, guest } = await holderAndGuest(t)
    const third = await open(t, { port: board })
    let done = 0
    const flood = Array.from({ length: 1000 }, (_, n) => guest.setRow(0, `n=${n}`).then(() => done++))
    await flood[0]
    await third.setRow(1, "third")
    assert.ok(done < 500, `${done} calls went first`)
    await Promise.all(flood)
    assert.deepEqual([glass(board), holder.events], [["n=999", "third"], []])
  })

  it("hears of an outage, keeps its own time limit, and has its row restored", async (t) => {
    const board = await makeBoard()
    await open(t, { port: board, timeoutMs: 500 })
    const guest = await open(t, { port: board, timeoutMs: 20_000 })
    const fragile = await open(t, { port: board, reconnect: false })
    await guest.setRow(0, "before")
    board.unplug()
    const during = guest.setRow(1, "during")
    await board.run(3000)
    assert.equal(guest.connected, false)
    board.powerCycle()
    await during
    assert.deepEqual(
      [glass(board), guest.events],
      [
        ["before", "during"],
        ["disconnect", "reconnect"],
      ],
    )
    await assert.rejects(fragile.clear(), { code: "disconnected" })
  })

  it("carries on when the holder closes during an outage", async (t) => {
    const { board, holder, guest } = await holderAndGuest(t)
    await holder.setRow(0, "kept")
    board.unplug()
    const waiting = guest.setRow(1, "waited")
    await board.run(100)
    await holder.close()
    await board.run(500)
    board.plugIn()
    await waiting
    assert.deepEqual(
      [glass(board), guest.events],
      [
        ["kept", "waited"],
        ["disconnect", "reconnect"],
      ],
    )
  })

  it("gives a returning board back to the program that knows its screen", async (t) => {
    const board = await makeBoard()
    const first = await open(t, { port: board })
    await first.setRow(0, "first")
    board.unplug()
    await board.run(1600)
    board.powerCycle()
    const second = await open(t, { port: board })
    await board.run(3000)
    await second.setRow(1, "second")
    assert.deepEqual([glass(board), first.connected], [["first", "second"], true])
  })

  it("is listed, is picked by id, and can run the doctor", async (t) => {
    const { board, holder, guest } = await holderAndGuest(t, { json: FULLY_WIRED, id: "ab".repeat(8) })
    await holder.show("stays")
    assert.deepEqual((await listDisplays({ port: board }))[0].display, holder.info)
    await assert.rejects(open(t, { port: board, id: "cd" }), { code: "no-display", message: /not cd/ })
    const findings = await examine(guest, board.config)
    assert.equal(findings.find(({ subject }) => subject === "wiring")?.verdict, "ok")
    await holder.setRow(1, "goes on")
    assert.deepEqual([glass(board), holder.events], [["stays", "goes on"], []])
  })

  it("works beside a program that only taps the port, whichever came first", async (t) => {
    const board = await makeBoard()
    const tap = await Connection.open(sharedEndpoint(board))
    const lcd = await open(t, { port: board })
    await lcd.setRow(0, "guest")
    await tap.close()
    await lcd.setRow(1, "holder")
    const second = await Connection.open(sharedEndpoint(board))
    t.after(() => second.close())
    assert.equal((await second.findRuntime()).deviceId, board.id)
    await lcd.close()
    assert.equal((await second.findRuntime()).deviceId, board.id)
    assert.deepEqual(glass(board), ["guest", "holder"])
    board.unplug()
    await assert.rejects(second.findRuntime(), { code: "disconnected" })
  })

  for (const release of RELEASES) {
    it(`works with the firmware of ${release.version}`, release.needed, async (t) => {
      const program = await release.firmware({ module: "24x2" }, "vm")
      const { board, holder, guest } = await holderAndGuest(t, { program })
      await holder.setRow(0, "holder")
      await guest.setRow(1, "guest")
      await holder.close()
      await guest.write(1, 6, "takes over")
      assert.deepEqual(glass(board), ["holder", "guest takes over"])
    })
  }
})
