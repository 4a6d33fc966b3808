import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { readDescription } from "../../../src/host/display/description.js"
import { LcdError } from "../../../src/host/index.js"
import { FrameReader, packetsIn } from "../../../src/host/link/framing.js"
import { readReply } from "../../../src/host/link/messages.js"
import { commandFrame, readAnnouncement } from "../../../src/host/link/packets.js"
import { dice } from "../../support/dice.js"
import { LONG } from "../../support/rig.js"

const TO = { deviceId: "fefefe0102030405", serviceIndex: 2 }
const PAYLOAD = Uint8Array.of(0xfe, 0xfc, 0xfe, 0xfd, 0xfe, 0xf8, 0x0a, 0xfe)

function read(...pieces: Uint8Array[]) {
  const [packets, lines] = [[], []] as [ReturnType<typeof packetsIn>, string[]]
  const reader = new FrameReader((frame) => packets.push(...packetsIn(frame)))
  reader.onLog = (line) => lines.push(line)
  for (const piece of pieces) reader.push(piece)
  return { packets, payloads: packets.map(({ data }) => Uint8Array.from(data)), lines }
}

describe("serial framing", () => {
  const frame = commandFrame(TO, 0x80, PAYLOAD)

  it("carries its own marks as data, wherever a read ends", () => {
    for (let at = 0; at <= frame.length; at++) {
      assert.deepEqual(read(frame.subarray(0, at), frame.subarray(at)).payloads, [PAYLOAD])
    }
  })

  it("gives the text between frames as log lines", () => {
    const { payloads, lines } = read(Buffer.from("boo"), frame, Buffer.from("t ok\n"))
    assert.deepEqual([payloads.length, lines], [1, ["boot ok"]])
  })

  const rounds = LONG ? 200_000 : 5000
  it(`after each of ${rounds} mutated frames, finds the next and lets nothing wrong through`, () => {
    const roll = dice(0xfe)
    for (let round = 0; round < rounds; round++) {
      const bytes = [...frame]
      bytes.splice(
        roll(bytes.length),
        roll(3),
        ...Array.from({ length: roll(2) }, () => (roll(3) ? roll(256) : 0xfe)),
      )
      const { payloads } = read(
        Uint8Array.from(bytes.slice(0, roll(4) ? undefined : roll(bytes.length))),
        frame,
      )
      assert.ok(payloads.length > 0)
      for (const payload of payloads) assert.deepEqual(payload, PAYLOAD)
    }
  })

  it(`reads ${rounds} random reports with no error but its own`, () => {
    const roll = dice(3)
    for (let round = 0; round < rounds; round++) {
      const data = Buffer.from(Array.from({ length: roll(40) }, () => (roll(4) ? roll(256) : 0x0a)))
      const [packet] = read(commandFrame({ ...TO, serviceIndex: roll(2) * 2 }, roll(2) * 0x80, data)).packets
      packet.isCommand = false
      readAnnouncement(packet)
      readReply(packet, TO)
      assert.throws(() => readDescription(data, "id", "port"), LcdError)
    }
  })
})
