import assert from "node:assert/strict"
import { describe, it, type TestContext } from "node:test"
import { connect } from "../../src/host/index.js"
import { servedBoard } from "../host/share/support.js"
import { eventually, runLcd, startLcd } from "../support/command.js"
import { PANEL } from "../support/panel.js"
import { RELEASES } from "../support/released.js"
import { FULLY_WIRED, glass, makeBoard, type RigOptions } from "../support/rig.js"
import { slow } from "../support/slow.js"

async function running(t: TestContext, options: RigOptions = { json: PANEL }) {
  const { board, served } = await servedBoard(t, "tcp", options)
  const port = ["--port", served.address]
  return { board, port, lcd: (...args: string[]) => runLcd(t, [...args, ...port]) }
}

describe("lcd set", () => {
  it("fills fields for a time, warns of one that is too short, and names the known ones", async (t) => {
    const { board, lcd } = await running(t)
    const tooLong = await lcd("set", "temp=12345", "door=a=b")
    assert.deepEqual([tooLong.status, ...glass(board).slice(0, 2)], [0, "Hall ####ﾟC", "Door    a=b"])
    assert.match(tooLong.stderr, /^warning: .*"12345".* temp\b.* 4 cells/)
    assert.doesNotMatch(tooLong.stderr, /door/)

    const unknown = await lcd("set", "temp=1", "tmep=2")
    assert.deepEqual([unknown.status, glass(board)[0]], [2, "Hall ####ﾟC"])
    assert.match(unknown.stderr, /"tmep".* temp, door, wind/)

    const shown = eventually(() => assert.equal(glass(board)[0], "Hall -5.2ﾟC"))
    assert.deepEqual(await lcd("set", "temp=-5.2", "--for", "2s"), { status: 0, stdout: "", stderr: "" })
    await shown
    await eventually(() => assert.deepEqual(glass(board).slice(0, 2), ["Hall   --ﾟC", "Door    a=b"]))
  })
})

describe("lcd show --alert", () => {
  it("exits while the alert shows, which lcd read sees and lcd release ends", async (t) => {
    const { board, lcd } = await running(t)
    assert.equal((await lcd("show", "--alert", "1h", "DOORBELL")).status, 0)
    await lcd("show", "beneath")
    assert.equal((await lcd("read")).stdout, "DOORBELL\n\n\n\n")
    assert.equal((await lcd("read", "--under-alert")).stdout, "beneath\n\n\n\n")
    await lcd("release", "--alert")
    assert.equal(glass(board)[0], "beneath")
  })
})

describe("lcd keys", () => {
  it("prints a line for each press, and ends after --count", async (t) => {
    const { board, port } = await running(t)
    const { output, ended } = startLcd(t, ["keys", "--count", "3", ...port])
    // Presses before it has connected are dropped.
    await eventually(async () => (await board.press("up"), assert.notEqual(output.stdout, "")))
    await board.press("down")
    await board.press("button")
    const { status, stdout } = await ended
    assert.equal(status, 0)
    assert.match(stdout, /^up\n(down\nbutton|up\ndown|up\nup)\n$/)
  })
})

for (const release of RELEASES) {
  describe(`on the firmware of ${release.version}`, slow(release.needed), () => {
    const options = async () => ({ json: FULLY_WIRED, program: await release.firmware(FULLY_WIRED, "vm") })

    it("the library's newer calls are unsupported, name lcd flash, and leave the connection working", async (t) => {
      const board = await makeBoard(await options())
      const lcd = await connect({ port: board })
      t.after(() => lcd.close())
      const calls = [lcd.set("temp", 1), lcd.alert("RING"), lcd.dismiss(), lcd.save({ backlightOnly: true })]
      await Promise.all(
        calls.map((call) => assert.rejects(call, { code: "unsupported", message: /`lcd flash`/ })),
      )
      await Promise.all([lcd.show("text"), lcd.release()])
      assert.equal((await lcd.read({ underAlert: true })).text[0].trimEnd(), "nibble-lcd")
    })

    it("the newer commands name lcd flash", async (t) => {
      const { lcd } = await running(t, await options())
      for (const args of [["set", "temp=1"], ["show", "--alert", "4s", "RING"], ["keys"]]) {
        const { status, stderr } = await lcd(...args)
        assert.notEqual(status, 0)
        assert.match(stderr, /too old .*`lcd flash`/)
      }
    })
  })
}
