import assert from "node:assert/strict"
import { readdirSync, statSync } from "node:fs"
import { connect as dial } from "node:net"
import { describe, it, type TestContext } from "node:test"
import { endpointOf } from "../../../src/host/index.js"
import { canonicalName } from "../../../src/host/link/port.js"
import { holderAddresses, ownAddress } from "../../../src/host/share/address.js"
import { Channel } from "../../../src/host/share/channel.js"
import { eventually, startLcd, tempFolder } from "../../support/command.js"
import { glass } from "../../support/rig.js"
import { needsLinux, open, PATIENT, servedBoard } from "./support.js"

// Linux runs the other systems' branches. Here a pipe's name is that of a socket file in the working folder.

function pretend(t: TestContext, platform: string): void {
  const [real, cwd] = [process.platform, process.cwd()]
  t.after(() => (Object.defineProperty(process, "platform", { value: real }), process.chdir(cwd)))
  process.chdir(tempFolder(t))
  Object.defineProperty(process, "platform", { value: platform })
}

describe("with the socket of", needsLinux(), () => {
  it("macOS, the file of a killed holder blocks nobody, and the last one leaves none", async (t) => {
    const { board, port } = await servedBoard(t, "tcp")
    const preload = "data:text/javascript,Object.defineProperty(process,'platform',{value:'darwin'})"
    const tail = startLcd(t, ["tail", "--port", port], { env: { NODE_OPTIONS: `--import=${preload}` } })
    tail.child.stdin.write("killed\n")
    await eventually(() => assert.equal(glass(board)[0], "killed"))
    tail.child.kill("SIGKILL")
    await tail.ended
    pretend(t, "darwin")
    const files = () => holderAddresses(canonicalName(endpointOf(port)))
    assert.ok(statSync((await files())[0]).isSocket())

    const [holder, guest] = [await open(t, { port, ...PATIENT }), await open(t, { port, ...PATIENT })]
    await guest.setRow(1, "guest")
    assert.deepEqual(glass(board), ["killed", "guest"])
    for (const lcd of [guest, holder]) await lcd.close()
    assert.deepEqual(await files(), [])
  })

  it("Windows, a guest comes through a named pipe, and needs the token from loopback", async (t) => {
    const { board, port } = await servedBoard(t, "tcp")
    pretend(t, "win32")
    const [holder, guest] = [await open(t, { port, ...PATIENT }), await open(t, { port, ...PATIENT })]
    assert.match(readdirSync(".")[0], /^\\\\\.\\pipe\\nibble-lcd-\w+$/)
    await guest.show("guest")

    const channel = new Channel(dial(ownAddress(canonicalName(endpointOf(port))).path))
    channel.send({ nonce: "0" })
    await channel.next()
    channel.send({})
    assert.deepEqual(await channel.next(), { isAdmitted: false })
    await holder.close()
    await guest.setRow(1, "takes over")
    await guest.close()
    assert.deepEqual(glass(board), ["guest", "takes over"])
  })
})
