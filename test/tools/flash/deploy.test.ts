import assert from "node:assert/strict"
import { test } from "node:test"
import { CMD_GET_REG, DeviceScriptManagerCmd, DeviceScriptManagerReg, type Packet } from "jacdac-ts"
import { configHash } from "../../../src/tools/image/main-source.js"
import { userProgram } from "../../../src/tools/image/program.js"
import { connect, resolveConfig } from "../../../src/host/index.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { glass, MACHINES, makeBoard, needsPico } from "../../support/rig.js"
import {
  bystander,
  candidate,
  filtered,
  NEW,
  OLD,
  portTo,
  posingAs,
  saveOn,
  startFlash,
  withData,
} from "./support.js"

const IDLE_PROGRAM = 'console.log("no display here")'

async function running(options: Parameters<typeof makeBoard>[0] = {}) {
  const board = await makeBoard({ json: OLD, ...options })
  await board.run(2500)
  return board
}

function assertShows(board: SimulatedBoard, row: string) {
  assert.equal(glass(board)[0], row)
  assert.deepEqual(board.panics, [])
}

const isData = (packet: Packet) => packet.isPipe && packet.data.length > 0
const isClose = (packet: Packet) => packet.isPipe && packet.data.length === 0

for (const { kind, name, options } of MACHINES) {
  test(
    `A running board gets the program with progress, and keeps it through a power cut, ${name}`,
    options,
    async () => {
      const board = await running({ kind })
      const { done, told } = startFlash(NEW, { port: board })
      assert.equal((await done).configHash, configHash(resolveConfig(NEW)))
      assertShows(board, "flashed")
      assert.deepEqual([told.shares[0], told.shares.at(-1)], [0, 1])
      assert.ok(
        told.shares.length > 100 && told.shares.every((share, at) => at === 0 || share > told.shares[at - 1]),
      )
      assert.deepEqual(board.module.violations, [])
      board.powerCycle()
      await board.run(3000)
      assertShows(board, "flashed")
    },
  )

  test(
    `A cable pulled in mid-transfer is reported, and a second try mends the board, ${name}`,
    options,
    async () => {
      const board = await running({ kind })
      let chunks = 0
      const port = filtered(board, {
        toBoard: (packet) => (isData(packet) && ++chunks === 20 && board.unplug(), [packet]),
      })
      await assert.rejects(startFlash(NEW, { port }).done, {
        code: "flash-failed",
        message: /has gone.*again/,
      })
      board.plugIn()
      await startFlash(NEW, { port }).done
      assertShows(board, "flashed")
    },
  )
}

test("A new PWM pin resets the emulated Pico, which is then found on another path", needsPico, async () => {
  const board = await running({ kind: "pico" })
  let path = "first"
  const boot = board.machine.boot.bind(board.machine)
  board.machine.boot = () => {
    board.unplug()
    path = "none"
    board.clock.after(800, () => ((path = "second"), board.plugIn()))
    return boot()
  }
  const findPorts = async () =>
    path === "none"
      ? []
      : [
          candidate(
            portTo(path, board.clock, () => board),
            "runtime",
            "pico",
          ),
        ]
  const { done } = startFlash({ ...NEW, pins: { backlight: 15 } }, { findPorts, clock: board.clock })
  const { port, backlight } = await done
  assert.deepEqual([port, backlight], ["second", "dimmed"])
  assertShows(board, "flashed")
})

test("A port that goes when the program starts is followed, and a device that takes its path is left alone", async () => {
  const board = await running()
  let [isWritten, hasLeft] = [false, false]
  const first = filtered(board, {
    toBoard(packet) {
      isWritten ||= isClose(packet)
      if (!isWritten || !packet.isRegisterSet) return [packet]
      hasLeft = true
      board.powerCycle()
      return []
    },
  })
  const second = candidate(
    portTo("second", board.clock, () => board),
    "runtime",
    "ours",
  )
  const findPorts = async () =>
    hasLeft ? [bystander(first.name, "other", "a modem"), second] : [candidate(first, "runtime", "ours")]
  assert.equal((await startFlash(NEW, { port: first, findPorts }).done).port, "second")
  assertShows(board, "flashed")
})

test("A board that holds the program already is not written to", async () => {
  const { done, told } = startFlash(OLD, { port: await running() })
  await done
  assert.deepEqual(told.shares, [])
  assert.match(told.lines.join("\n"), /holds this program already/)
})

test("A saved screen outlives a deploy", async () => {
  const board = await running()
  await saveOn(board, ["kept"])
  await startFlash(NEW, { port: board }).done
  assertShows(board, "kept")
})

test("Lost and repeated packets, either way, do not spoil the program", async () => {
  const board = await running()
  let [sent, acknowledged] = [0, 0]
  const port = filtered(board, {
    toBoard: (packet) =>
      packet.isPipe ? [[], [packet, packet], [packet]][Math.min(sent++ % 7, 2)] : [packet],
    fromBoard: (packet) => (packet.isCRCAck && acknowledged++ % 5 === 0 ? [] : [packet]),
  })
  const { done, told } = startFlash(NEW, { port })
  await done
  assertShows(board, "flashed")
  assert.equal(told.shares.filter((share) => share === 0).length, 1)
})

test("A program that arrives changed is sent again, and is an error the third time", async () => {
  const board = await running()
  let faults = 1
  // As from bad flash: the host gets the acknowledgement of what it sent, which names the frame by its CRC.
  const crcOf = (packet: Packet) => Buffer.from(packet.toBuffer()).readUInt16LE()
  let sentCrc = 0
  const port = filtered(board, {
    toBoard(packet) {
      sentCrc = crcOf(packet)
      return [
        isData(packet) && faults-- > 0
          ? withData(
              packet,
              packet.data.map((byte) => byte ^ 1),
            )
          : packet,
      ]
    },
    fromBoard(packet) {
      if (packet.isCRCAck) packet.serviceCommand = sentCrc
      return [packet]
    },
  })
  const { done, told } = startFlash(NEW, { port })
  await done
  assert.equal(told.shares.filter((share) => share === 0).length, 2)
  assertShows(board, "flashed")
  faults = Infinity
  await assert.rejects(startFlash(OLD, { port }).done, { code: "flash-failed", message: /wrong SHA-256/ })
})

test("A program too large for the board is refused, and the old one runs on", async () => {
  const board = await running()
  const buffers = [1, 2, 3, 4].map((digit) => `console.log(hex\`${String(digit).repeat(80_000)}\`)`)
  const { done } = startFlash(OLD, { port: board, source: buffers.join("\n") })
  await assert.rejects(done, { code: "build-failed", message: /has room for 110464/ })
  await (await connect({ port: board })).close()
  assertShows(board, "nibble-lcd")
})

test("A board of another kind, or with an older runtime, is refused before anything is written", async () => {
  const board = await running()
  const old = filtered(board, {
    toBoard: (packet) => (
      assert.notEqual(packet.serviceCommand, DeviceScriptManagerCmd.DeployBytecode),
      [packet]
    ),
    fromBoard: (packet) => [
      packet.serviceCommand === (CMD_GET_REG | DeviceScriptManagerReg.RuntimeVersion)
        ? withData(packet, Uint8Array.of(0, 0, 15, 2))
        : packet,
    ],
  })
  const refusals = [
    [{ port: posingAs(old, "pico_w") }, /runtime for pico_w, and the configuration is for pico\..*--full/],
    [{ port: posingAs(old, "esp32_bare"), full: true }, /runtime for esp32_bare.*Change "board"\.$/],
    [{ port: old }, /runs DeviceScript 2\.15, and the program needs 2\.16.*--full/],
    [{ port: old, full: true }, /simulated board/],
  ] as const
  for (const [options, message] of refusals) await assert.rejects(startFlash(NEW, options).done, { message })
  assertShows(board, "nibble-lcd")
})

test("The emulated Pico is refused for an ESP32's configuration", needsPico, async () => {
  const { done } = startFlash({ ...OLD, board: "esp32_devkit_c" }, { port: await running({ kind: "pico" }) })
  await assert.rejects(done, { code: "flash-failed", message: /has the runtime for pico,/ })
})

test("A user's program that starts no display is installed, and then reported as not answering", async () => {
  const board = await running()
  await assert.rejects(startFlash(OLD, { port: board, source: IDLE_PROGRAM }).done, {
    code: "flash-failed",
    message: /was written.*calls startLcd/,
  })
  assert.match(board.log.join("\n"), /no display here/)
})

test("With no port, the one runtime is flashed whatever it runs, and no other device is opened", async () => {
  const board = await running({ program: userProgram(IDLE_PROGRAM, "vm") })
  const ports = [bystander("adapter", "adapter"), candidate(board), bystander("modem", "other")]
  await startFlash(NEW, { findPorts: async () => ports, clock: board.clock }).done
  assertShows(board, "flashed")
})

test("Of two boards, neither is flashed until one is chosen, and a busy port counts as one", async () => {
  const [one, two] = [await running({ id: "1111111111111111" }), await running({ id: "2222222222222222" })]
  two.name = "other"
  const options = { findPorts: async () => [candidate(one), candidate(two)], clock: two.clock }
  await assert.rejects(startFlash(NEW, options).done, {
    code: "several-displays",
    message: /id 1111.*id 2222/s,
  })
  await assert.rejects(startFlash(NEW, { ...options, id: "33" }).done, { code: "no-display" })
  const holder = await one.open({ data: () => {}, lost: () => {} })
  await assert.rejects(startFlash(NEW, options).done, { code: "several-displays", message: /in use/ })
  await assert.rejects(startFlash(NEW, { port: one }).done, { code: "port-busy" })
  await startFlash(NEW, { ...options, id: "22" }).done
  await holder.close()
  assertShows(one, "nibble-lcd")
  assertShows(two, "flashed")
})

test("A board is flashed while another program has its display, which then goes on", async (t) => {
  const board = await running()
  const holder = await connect({ port: board })
  t.after(() => holder.close())
  await holder.setRow(1, "held")
  const before = holder.info.configHash
  const info = await startFlash(NEW, { port: board }).done
  await holder.write(1, 5, "still")
  assert.equal(glass(board)[1], "held still")
  assert.deepEqual([holder.info.configHash, info.configHash === before], [info.configHash, false])
})

test("A saved screen that hides the new screens is mentioned, with the command that removes it", async () => {
  const board = await running()
  const mentions = async () => {
    const { done, told } = startFlash(NEW, { port: board })
    await done
    return told.lines.some((line) => line.includes("`lcd save --forget`"))
  }
  assert.equal(await mentions(), false)
  await saveOn(board, ["kept"])
  assert.equal(await mentions(), true)
  assertShows(board, "kept")
})
