import assert from "node:assert/strict"
import { once } from "node:events"
import { realpathSync } from "node:fs"
import { connect as dial, createServer } from "node:net"
import { describe, it } from "node:test"
import { connect, endpointOf } from "../../../src/host/index.js"
import { ownAddress } from "../../../src/host/share/address.js"
import { Channel } from "../../../src/host/share/channel.js"
import { encode } from "../../../src/host/share/encoding.js"
import { refuseIfHeld } from "../../../src/host/share/find-route.js"
import { greetGuest, newIdentity } from "../../../src/host/share/handshake.js"
import { meetHolder } from "../../../src/host/share/rendezvous.js"
import { readMark } from "../../../src/host/share/stty.js"
import { eventually, runLcd, startLcd } from "../../support/command.js"
import { needs } from "../../support/programs.js"
import { glass } from "../../support/rig.js"
import { open, PATIENT, servedBoard } from "./support.js"

const KINDS = [
  { kind: "tcp", options: {}, otherName: (port: string) => port.replace("127.0.0.1", "localhost") },
  { kind: "pty", options: needs("socat"), otherName: (port: string) => realpathSync(port) },
] as const

for (const { kind, options, otherName } of KINDS) {
  describe(`sharing a ${kind} port`, options, () => {
    it("a guest takes over from a killed `lcd tail`, and serves the next command", async (t) => {
      const { board, port } = await servedBoard(t, kind)
      const tail = startLcd(t, ["tail", "--port", port])
      tail.child.stdin.write("from tail\n")
      await eventually(() => assert.equal(glass(board)[0], "from tail"))
      const lcd = await open(t, { port: otherName(port), ...PATIENT })
      assert.equal(lcd.info.port, otherName(port))
      await lcd.setRow(1, "guest")
      await assert.rejects(refuseIfHeld(endpointOf(port)), {
        code: "port-busy",
        message: new RegExp(`\`lcd tail\` \\(process ${tail.child.pid}\\)`),
      })

      tail.child.kill("SIGSTOP")
      const [repeatable, single] = [lcd.write(1, 6, "lives"), lcd.print("!")]
      tail.child.kill("SIGKILL")
      await assert.rejects(single, { code: "disconnected", message: /may or may not/ })
      await repeatable
      const { status, stdout } = await runLcd(t, ["read", "--port", port])
      assert.match(stdout, /from tail[^]*guest lives/)
      assert.deepEqual([status, glass(board), lcd.events], [0, ["from tail", "guest lives"], []])
    })

    it("a port that a foreign program holds is busy", async (t) => {
      const { port } = await servedBoard(t, kind)
      const foreign = await endpointOf(port).open({ data: () => {}, lost: () => {} })
      t.after(() => foreign.close())
      await assert.rejects(connect({ port }), { code: "port-busy", message: /another program/ })
    })
  })
}

describe("a holder's socket", needs("socat"), () => {
  const addressOf = async (port: string) => {
    await eventually(async () => (await meetHolder(endpointOf(port)))!.channel.close())
    return ownAddress((await readMark(port))!).path
  }

  it("serves nobody who does not meet the challenge", async (t) => {
    const { board, port } = await servedBoard(t, "pty")
    const holder = await open(t, { port, ...PATIENT })
    await holder.show("mine")
    const address = await addressOf(port)
    const requests = [
      { type: "join", id: 1 },
      { type: "call", id: 2, name: "show", args: ["theirs"], timeoutMs: 5000 },
    ]
    const lines = (...messages: object[]) => messages.map((message) => `${encode(message)}\n`).join("")
    for (const text of [lines(...requests), "not a message\n", "x".repeat(100_000)]) {
      const socket = dial(address).on("error", () => {})
      socket.resume().write(text)
      await new Promise((resolve) => socket.on("close", resolve))
    }
    const channel = new Channel(dial(address))
    channel.send({ nonce: "0" })
    const { challenge } = await channel.next<{ challenge: number }>()
    // The number that an admitted guest leaves on the port is of no use to another.
    await (await open(t, { port, ...PATIENT })).setRow(1, "still shared")
    for (const message of [{ answer: challenge }, ...requests]) {
      channel.send(message)
      assert.deepEqual(await channel.next(), { isAdmitted: false })
    }
    await channel.close()
    assert.deepEqual(glass(board), ["mine", "still shared"])
  })

  it("is neither replaced nor blocked by what listens at an earlier holder's address", async (t) => {
    const { board, port } = await servedBoard(t, "pty")
    const earlier = await open(t, { port, ...PATIENT })
    const address = await addressOf(port)
    const probe = new Channel(dial(address))
    probe.send({ nonce: "0" })
    const recorded = await probe.next<object>()
    await earlier.close()

    let greet: (channel: Channel) => Promise<unknown>
    const other = createServer((socket) => void greet(new Channel(socket)).catch(() => {}))
    await once(other.listen(address), "listening")
    t.after(() => other.close())
    const admitsAll = { newChallenge: () => 1, accepts: async () => true }
    for (greet of [
      (channel) => greetGuest(channel, address, newIdentity(), admitsAll),
      async (channel) => {
        for (const message of [recorded, { isAdmitted: true }])
          await channel.next().then(() => channel.send(message))
      },
    ]) {
      assert.equal(await meetHolder(endpointOf(port)), undefined)
    }

    greet = async () => {}
    const unanswered = meetHolder(endpointOf(port))
    await once(other, "connection")
    await (await open(t, { port, ...PATIENT })).setRow(0, "holder")
    assert.equal(await unanswered, undefined)
    await (await open(t, { port, ...PATIENT })).setRow(1, "guest")
    assert.deepEqual(glass(board), ["holder", "guest"])
  })

  it("drops a guest that asks without reading, or whose message has no end", async (t) => {
    const { board, port } = await servedBoard(t, "tcp")
    const holder = await open(t, { port, ...PATIENT })
    for (const text of [`${encode({ type: "unknown", id: 1 })}\n`.repeat(1000), "x".repeat(100_000)]) {
      const { stream } = (await meetHolder(endpointOf(port)))!.channel
      stream.pause()
      let sent = 0
      for (; !stream.destroyed && sent < 2e7; sent += text.length) {
        await new Promise((resolve) => stream.write(text, resolve))
      }
      assert.ok(stream.destroyed, `${sent} bytes were taken`)
    }
    await holder.show("unharmed")
    assert.deepEqual(glass(board), ["unharmed", ""])
  })
})
