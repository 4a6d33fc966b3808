import assert from "node:assert/strict"
import { existsSync } from "node:fs"
import { test, type TestContext } from "node:test"
import { stockProgram, userProgram } from "../../../src/tools/image/program.js"
import { connect, type Endpoint, resolveConfig } from "../../../src/host/index.js"
import { tempFolder } from "../../support/command.js"
import { glass, makeBoard } from "../../support/rig.js"
import { type FakeEsptool, fakeEsptool } from "./fake-esptool.js"
import {
  bystander,
  candidate,
  filtered,
  NEW,
  portTo,
  posingAs,
  runtimeFile,
  saveOn,
  startFlash,
} from "./support.js"

const ID = "0123456789abcdef"
const DEVKIT = { ...NEW, board: "esp32_devkit_c" }

function usePath(t: TestContext, folder: string) {
  const { PATH } = process.env
  process.env.PATH = folder
  t.after(() => void (process.env.PATH = PATH))
}

const silent = (board: Endpoint) => filtered(board, { toBoard: () => [] })

/** A port on which nothing answers until esptool has written. From then on the VM stands for the chip. */
async function blankBoard(t: TestContext, json: { board: string }, tool: FakeEsptool) {
  const { folder, written } = fakeEsptool(t, tool)
  usePath(t, folder)
  const board = await makeBoard({ json, id: ID })
  const port = portTo("usb-serial", board.clock, () => (written() ? board : silent(board)))
  return { board, written, options: { port, runtime: runtimeFile(t, json.board) } }
}

for (const [boardId, address, tool] of [
  ["esp32_devkit_c", 0x1000, { name: "esptool.py", version: "4.8.1", chip: "esp32" }],
  ["esp32_devkit_c", 0x1000, { name: "esptool", version: "4.7.0", chip: "esp32", lacksStubs: true }],
  ["esp32c3_supermini", 0, { name: "esptool", version: "5.1.0", chip: "esp32c3" }],
] as const) {
  test(`${tool.name} ${tool.version} writes the image to a blank ${boardId}, which then answers`, async (t) => {
    const json = { ...NEW, board: boardId }
    const { written, options } = await blankBoard(t, json, tool)
    const { done, told } = startFlash(json, options)
    assert.equal((await done).board, boardId)
    const { bytes, file, ...target } = written()!
    assert.deepEqual(target, { port: "usb-serial", address })
    assert.ok(bytes.includes(Buffer.from(stockProgram(resolveConfig(json), "board"))))
    assert.ok(!existsSync(file))
    assert.match(told.output, /Hash of data verified/)
  })
}

test("An ESP32-S2 that stays in its loader gets a request for a reset, and is found under its new identity", async (t) => {
  const json = { ...NEW, board: "esp32s2_bare" }
  const { board, options } = await blankBoard(t, json, {
    version: "4.8.1",
    chip: "esp32s2",
    staysInLoader: true,
  })
  const loader = portTo("loader", board.clock, () => silent(board))
  let ports = [candidate(loader, "other", "303a:0002:0")]
  const pressReset = () => (ports = [candidate(board, "runtime", "303a:4001:JD01")])
  const { done } = startFlash(
    json,
    { ...options, port: loader, findPorts: async () => ports },
    (line) => line === "Press the board's reset button." && board.clock.after(30_000, pressReset),
  )
  assert.equal((await done).port, board.name)
})

test("An ESP32-S3 that is written through its UART socket is found once the cable is moved, as asked", async (t) => {
  const json = { ...NEW, board: "esp32s3_devkit_m" }
  const { board, options } = await blankBoard(t, json, { version: "5.1.0", chip: "esp32s3" })
  const uart = portTo("uart", board.clock, () => silent(board))
  let ports = [candidate(uart, "adapter", "10c4:ea60:1")]
  const moveCable = () => (ports = [candidate(board, "runtime", "303a:4001:JD01")])
  const { done } = startFlash(
    json,
    { ...options, port: uart, findPorts: async () => ports },
    (line) => /only on its native USB.*move it/.test(line) && board.clock.after(3000, moveCable),
  )
  assert.equal((await done).port, board.name)
})

test("An ESP32 that stays silent is told of the CP2102's limit, unless its USB chip is another", async (t) => {
  const { options } = await blankBoard(t, DEVKIT, { version: "5.1.0", chip: "esp32" })
  const { clock } = await makeBoard({ program: userProgram('console.log("no display here")', "vm") })
  const port = portTo("uart", clock, () => undefined)
  for (const [identity, message] of [
    ["10c4:ea60:0001", /in 60 s\. If .* plain CP2102.*1,500,000 baud.*CP2102N/],
    ["1a86:55d4:", /in 60 s\. Press the board's reset button/],
  ] as const) {
    const findPorts = async () => [candidate(port, "adapter", identity)]
    await assert.rejects(startFlash(DEVKIT, { ...options, port, findPorts }).done, { message })
  }
})

test("A full install repairs an ESP32 that has another board's runtime, and keeps its saved screen", async (t) => {
  const { board, written, options } = await blankBoard(t, DEVKIT, { version: "5.1.0", chip: "esp32" })
  const before = await makeBoard({ json: DEVKIT, id: ID })
  await saveOn(before, ["kept"])
  const behind = () => (written() ? board : posingAs(before, "esp32_bare"))
  const port = Object.defineProperty(portTo("usb-serial", board.clock, behind), "clock", {
    get: () => behind().clock,
  })
  await startFlash(DEVKIT, { ...options, port, full: true }).done
  assert.deepEqual(glass(board), ["kept", ""])
})

test("esptool is not run on a port that another of our programs holds, and the message names it", async (t) => {
  const { written, options } = await blankBoard(t, DEVKIT, { version: "5.1.0", chip: "esp32" })
  const running = await makeBoard({ json: DEVKIT, id: ID })
  const port = posingAs(running, "esp32_devkit_c")
  const holder = await connect({ port })
  t.after(() => holder.close())
  await assert.rejects(startFlash(DEVKIT, { ...options, port, full: true }).done, {
    code: "port-busy",
    message: new RegExp(`process ${process.pid}`),
  })
  assert.ok(!written())
})

for (const [name, tool, code, message] of [
  ["Another chip", { version: "4.8.1", chip: "esp32s3" }, "flash-failed", /is not an esp32: change "board"/],
  ["Another chip under version 5", { version: "5.1.0", chip: "esp32s3" }, "flash-failed", /is not an esp32/],
  ["A chip that does not connect", { version: "5.1.0" }, "flash-failed", /hold BOOT/],
  [
    "A port that esptool cannot open",
    { version: "4.8.1", failure: "Could not open usb-serial" },
    "flash-failed",
    /no other program has it open\.$/,
  ],
  [
    "An esptool that crashes",
    { version: "4.8.1", failure: "Traceback\nKeyError" },
    "flash-failed",
    /broken.*pipx install esptool/,
  ],
  ["An old esptool", { version: "3.3.2", chip: "esp32" }, "missing-tool", /4 or later.*version 3\.3\.2/],
] as const) {
  test(`${name} is reported, and nothing is written`, async (t) => {
    const { written, options } = await blankBoard(t, DEVKIT, tool)
    await assert.rejects(startFlash(DEVKIT, options).done, { code, message })
    assert.equal(written(), undefined)
  })
}

test("Without esptool, the message says how to install it", async (t) => {
  usePath(t, tempFolder(t))
  const options = { port: silent(await makeBoard()), runtime: runtimeFile(t, DEVKIT.board) }
  await assert.rejects(startFlash(DEVKIT, options).done, { code: "missing-tool", message: /install esptool/ })
})

test("A blank ESP32 is never written unless it is named, and the likely ports are listed", async (t) => {
  const { written, options } = await blankBoard(t, DEVKIT, { version: "5.1.0", chip: "esp32" })
  const ports = [
    candidate(options.port, "runtime", "303a:1001:0"),
    bystander("adapter", "adapter"),
    bystander("loader", "other", "303a:0002:0"),
    bystander("modem", "other"),
  ]
  await assert.rejects(startFlash(DEVKIT, { runtime: options.runtime, findPorts: async () => ports }).done, {
    code: "no-display",
    message: /--port usb-serial\n.*--port adapter\n.*--port loader$/,
  })
  assert.equal(written(), undefined)
})
