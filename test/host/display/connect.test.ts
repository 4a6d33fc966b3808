import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { userProgram } from "../../../src/tools/image/program.js"
import { type Candidate, connect, type Endpoint, listDisplays } from "../../../src/host/index.js"
import { classify } from "../../../src/host/link/ports.js"
import { explainOpenError, thisComputer } from "../../../src/host/link/serial.js"
import { packageVersion } from "../../../src/host/package.js"
import { alteredFirmware } from "../../support/altered-firmware.js"
import { eventually } from "../../support/command.js"
import { glass, makeBoard } from "../../support/rig.js"

const candidate = (endpoint: Endpoint, kind: Candidate["kind"] = "runtime", usbIdentity = "same") => ({
  endpoint,
  kind,
  usbIdentity,
})
const named = (name: string, endpoint: Endpoint): Endpoint => ({
  name,
  clock: endpoint.clock,
  open: (listener) => endpoint.open(listener),
})
const untouchable = (name: string): Endpoint => ({
  name,
  clock: undefined!,
  open: () => assert.fail(`${name} was opened`),
})
const ports = (...candidates: Candidate[]) => ({ findPorts: async () => candidates })

const twoBoards = () => Promise.all(["aa", "bb"].map((id) => makeBoard({ id: id.repeat(8) })))

describe("finding a display", () => {
  it("takes the one that is attached, and opens no other kind of port", async () => {
    const board = await makeBoard()
    const lcd = await connect(
      ports(
        candidate(untouchable("modem"), "other"),
        candidate(untouchable("adapter"), "adapter"),
        candidate(board),
      ),
    )
    await lcd.close()
    const { id, module, columns, rows, rom, firmwareVersion, protocolVersion } = lcd.info
    assert.deepEqual(
      [id, module, columns, rows, rom, firmwareVersion, protocolVersion],
      [board.id, "24x2", 24, 2, "A00", packageVersion, 1],
    )
  })

  it("lists the candidates when there are two, and tells them apart by id", async () => {
    const [first, second] = await twoBoards()
    const both = ports(candidate(named("one", first)), candidate(named("two", second)))
    await assert.rejects(connect(both), {
      code: "several-displays",
      message: /one {2}id a{16}[^]*two {2}id b{16}/,
    })
    const lcd = await connect({ ...both, id: "BB" })
    await lcd.show("second")
    await lcd.close()
    assert.deepEqual([glass(first)[0], glass(second)[0]], ["nibble-lcd", "second"])
    await assert.rejects(connect({ ...both, id: "cc" }), { code: "no-display", message: /id cc/ })
    assert.deepEqual(
      (await listDisplays(both)).map(({ port, display }) => [port, display!.id]),
      [
        ["one", first.id],
        ["two", second.id],
      ],
    )
  })

  it("does not guess when the other candidate is busy", async () => {
    const [first, second] = await twoBoards()
    const holder = await first.open({ data: () => {}, lost: () => {} })
    await assert.rejects(connect(ports(candidate(first))), { code: "port-busy" })
    await assert.rejects(connect(ports(candidate(first), candidate(second))), { code: "several-displays" })
    await holder.close()
  })

  it("names an adapter that it did not ask", async () => {
    await assert.rejects(connect(ports(candidate(untouchable("/dev/ttyUSB0"), "adapter"))), {
      code: "no-display",
      message: /--port \/dev\/ttyUSB0/,
    })
  })

  it("tells a silent port from a board with another program", async () => {
    const board = await makeBoard({ program: userProgram('console.log("other")', "vm") })
    await assert.rejects(connect({ port: board }), { code: "no-firmware", message: /lcd flash/ })
    const silent: Endpoint = {
      name: "silent",
      clock: board.clock,
      open: async () => ({ write: () => {}, close: async () => {} }),
    }
    await assert.rejects(connect({ port: silent }), { code: "no-runtime" })
  })

  it("says so when the firmware speaks another protocol version", async () => {
    const program = alteredFirmware(
      { module: "24x2" },
      "shared/protocol.ts",
      "PROTOCOL_VERSION = 1",
      "PROTOCOL_VERSION = 2",
    )
    await assert.rejects(connect({ port: await makeBoard({ program }) }), {
      code: "protocol-version",
      message: /speaks protocol 2, and this host speaks 1\. Update/,
    })
  })

  it("does not look for a lost board behind a like adapter that stood beside it", async () => {
    const board = await makeBoard()
    const both = ports(candidate(board, "adapter"), candidate(untouchable("printer"), "adapter"))
    const lcd = await connect({ ...both, port: board })
    board.unplug()
    await assert.rejects(lcd.show("lost"), { code: "timeout" })
    await lcd.close()
  })

  it("follows its board to another path, past another board on the old one", async (t) => {
    const [mine, other] = await twoBoards()
    for (const board of [mine, other]) {
      await board.run(1500)
      board.startRealTime()
      t.after(() => board.stopRealTime())
    }
    let attached = [candidate(named("ttyACM0", mine))]
    const lcd = await connect({ findPorts: async () => attached })
    t.after(() => lcd.close())
    await lcd.show("mine")
    attached = [
      candidate(named("ttyACM0", other)),
      candidate(untouchable("ttyACM1"), "runtime", "else"),
      candidate(named("ttyACM2", mine)),
    ]
    mine.powerCycle()
    await eventually(() => assert.deepEqual([lcd.info.port, glass(mine)[0]], ["ttyACM2", "mine"]))
    assert.equal(glass(other)[0], "nibble-lcd")
  })
})

describe("a list of ports that fails", () => {
  it("is asked again, whichever call it was", async (t) => {
    for (const failing of [1, 2, 3]) {
      const board = await makeBoard()
      let calls = 0
      const findPorts = async () => (++calls === failing ? assert.fail("no list") : [candidate(board)])
      const lcd = await connect({ port: board, findPorts })
      t.after(() => lcd.close())
      for (const text of ["first", "second"]) {
        board.powerCycle()
        await lcd.show(text)
        assert.equal(glass(board)[0], text)
      }
      assert.ok(calls >= failing)
    }
  })
})

describe("NIBBLE_LCD_PORT", () => {
  it("names the port, unless the program says where to look", async (t) => {
    const board = await makeBoard()
    process.env.NIBBLE_LCD_PORT = "/nonexistent/from-environment"
    t.after(() => delete process.env.NIBBLE_LCD_PORT)
    await assert.rejects(connect(), { code: "no-display", message: /from-environment does not exist/ })
    for (const options of [{ port: board }, ports(candidate(board))]) await (await connect(options)).close()
    await assert.rejects(connect(ports()), { message: "No display is attached. Plug one in." })
    t.mock.method(thisComputer, "binding", async () => ({ list: async () => [] }))
    await assert.rejects(connect({ id: "ab" }), { message: /^No attached display has the id ab/ })
  })
})

describe("a wrong argument", () => {
  it("rejects with bad-argument, and changes nothing", async () => {
    const board = await makeBoard()
    const lcd = await connect({ port: board })
    const CALLS = [
      ["show", "a", "b"], ["show", "a", null], ["show", "a", { marquee: true }], ["show", 7], ["showTail", "abc"],
      ["setRow", 0, "a", { algin: "center" }], ["write", 0, 0], ["print", null], ["cursor"], ["cursor", true],
      ["cursor", { blink: "no" }], ["setVisible", "off"], ["setRepair", 0], ["read", { source: "glass" }],
      ["defineGlyph", 8, "#####"], ["instruction"], ["instruction", 256], ["data", "text"], ["data"],
    ] as const // prettier-ignore
    for (const [name, ...args] of CALLS) {
      await assert.rejects(lcd[name](...args), { code: "bad-argument" }, `${name}(${JSON.stringify(args)})`)
    }
    await lcd.close()
    assert.deepEqual(glass(board), ["nibble-lcd", "24x2 ready"])
    for (const options of ["COM3", { port: 4478 }, { port: "" }, { path: "COM3" }, { id: "xyz" }]) {
      await assert.rejects(connect(options), { code: "bad-argument" })
    }
  })
})

describe("a serial port", () => {
  it("is judged by its USB identity", () => {
    const kindOf = (vendorId: string, productId: string, serialNumber = "1") =>
      classify({ path: "p", vendorId, productId, serialNumber }).kind
    assert.deepEqual(
      [kindOf("2E8A", "420A"), kindOf("303a", "1001"), kindOf("303a", "4001", "JD1")],
      Array(3).fill("runtime"),
    )
    assert.deepEqual([kindOf("10c4", "ea60"), kindOf("1a86", "7523")], Array(2).fill("adapter"))
    assert.deepEqual(
      [kindOf("2e8a", "0005"), kindOf("303a", "4001"), kindOf("2341", "0043")],
      Array(3).fill("other"),
    )
  })

  it("that will not open gets its own message for each cause", async () => {
    const codeOf = (words: string) => explainOpenError("p", new Error(words)).code
    assert.equal(codeOf("Error: Permission denied, cannot open p"), "no-permission")
    assert.equal(codeOf("Error: Device or resource busy, cannot open p"), "port-busy")
    assert.equal(codeOf("Opening COM3: Access denied"), "port-busy")
    await assert.rejects(connect({ port: "/nonexistent/tty" }), {
      code: "no-display",
      message: /does not exist/,
    })
  })
})
