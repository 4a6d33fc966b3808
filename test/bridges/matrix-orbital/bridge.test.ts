import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { test, type TestContext } from "node:test"
import { MatrixOrbitalBridge } from "../../../src/bridges/matrix-orbital/bridge.js"
import { connect, drawnBitmap, romCode, type Endpoint } from "../../../src/host/index.js"
import { romCharacter } from "../../../src/host/text/index.js"
import { dots, FULL, FULLY_WIRED, glass, makeBoard } from "../../support/rig.js"
import { needsSharedFiles, sharedPath } from "../../support/shared-files.js"
import { BLOCK, bytes, defineGlyph, FE, glyphAt, goTo } from "./support.js"

const BOX = [31, 17, 17, 17, 17, 17, 17, 31]
const STRIPES = [21, 10, 21, 10, 21, 10, 21, 10]
const ARROWS = [0x7e, 0x7f]

async function bridged(t: TestContext, json: object = FULLY_WIRED, latin1 = false) {
  const board = await makeBoard({ json })
  const traffic = { bytes: 0 }
  const counted: Endpoint = {
    name: board.name,
    clock: board.clock,
    open: async (listener) => {
      const port = await board.open(listener)
      return { ...port, write: (data) => ((traffic.bytes += data.length), port.write(data)) }
    },
  }
  const lcd = await connect({ port: counted })
  const replies: number[] = []
  const warnings: string[] = []
  const reply = (answer: Uint8Array) => replies.push(...answer)
  const bridge = new MatrixOrbitalBridge(lcd, { latin1, reply, warn: (message) => warnings.push(message) })
  t.after(async () => {
    await lcd.close()
    assert.deepEqual([warnings, board.panics, board.module.violations], [[], [], []])
  })
  const send = (...parts: Parameters<typeof bytes>) => (bridge.receive(bytes(...parts)), bridge.settled())
  return { board, lcd, bridge, send, replies, traffic }
}

test("text goes where the cursor is sent, and either kind of clear blanks it", async (t) => {
  const { board, send } = await bridged(t)
  await send("Hello", goTo(3, 2), "world", [FE, 0x48], "J", [FE, 0x4d], "x", [FE, 0x4c, FE, 0x4c], "a")
  assert.deepEqual(glass(board), ["Jaxlo", "  world"])
  await send([FE, 0x58], "one")
  assert.deepEqual(glass(board), ["one", ""])
  await send(0x0c, "2")
  assert.deepEqual(glass(board), ["2", ""])
})

test("text wraps, scrolls or ends at the edge, as the client has asked", async (t) => {
  const { board, send } = await bridged(t, { module: "8x2" })
  await send("aaaaaaaabbbbbbbbcc")
  assert.deepEqual(glass(board), ["ccaaaaaa", "bbbbbbbb"])
  await send([FE, 0x51], goTo(8, 2), "!dd")
  assert.deepEqual(glass(board), ["bbbbbbb!", "dd"])
  await send([FE, 0x44], goTo(7, 1), "12345")
  assert.deepEqual(glass(board), ["bbbbbb12", "dd"])
})

test("text for a place off the glass is dropped", async (t) => {
  const { board, send } = await bridged(t)
  await send(goTo(0, 0), "no", goTo(25, 1), "no", goTo(1, 3), "no", goTo(1, 1), "yes")
  assert.deepEqual(glass(board), ["yes", ""])
})

test("an output command swallows a pin only if one follows, and any byte can be an argument", async (t) => {
  const { board, bridge, send } = await bridged(t)
  const stream = bytes(
    [FE, 0x56, FE, 0x57, 6, FE, 0x56],
    "A",
    [FE, 0xc0, 1, FE, FE, 0x50, 0x0c, FE, 0x42, FE],
    defineGlyph(1, [FE, 0x0c, 0, 0, 0, 0, 0, FE]),
    1,
    "B",
  )
  for (const byte of stream) bridge.receive(Uint8Array.of(byte))
  await send()
  assert.match(glass(board)[0], /^A.B$/)
  assert.deepEqual(glyphAt(board, 0, 1), [0x1e, 0x0c, 0, 0, 0, 0, 0, 0x1e])
})

test("a glyph that is redefined changes in every cell that shows it", async (t) => {
  const { board, send } = await bridged(t)
  await send(defineGlyph(7, BOX), defineGlyph(8, STRIPES), 7, 0xdf, 7)
  assert.deepEqual([glyphAt(board, 0, 0), glyphAt(board, 0, 2)], [BOX, BOX])
  assert.equal(board.module.state().visible[0][1], 0xdf)
  await send(defineGlyph(7, STRIPES))
  assert.deepEqual([glyphAt(board, 0, 0), glyphAt(board, 0, 2)], [STRIPES, STRIPES])
})

test("all eight glyphs show even if an earlier program reserved slots, and none stays reserved", async (t) => {
  const { board, lcd, send } = await bridged(t)
  await lcd.defineGlyph(3, BOX)
  const slots = [0, 1, 2, 3, 4, 5, 6, 7]
  const shapes = slots.map((slot) => STRIPES.with(0, slot))
  await send(...slots.map((slot) => defineGlyph(slot, shapes[slot])), slots)
  assert.deepEqual(
    slots.map((column) => glyphAt(board, 0, column)),
    shapes,
  )
  assert.deepEqual((await lcd.show("éèêëáàâå")).approximated, [])
})

for (const rom of ["A00", "A02", "0B"] as const) {
  test(`every code of ROM ${rom} looks like itself in its own cell, and FF is a block`, async (t) => {
    const { board, send } = await bridged(t, { module: "24x2", rom })
    for (let first = 0x10; first < FE; first += 14) {
      const codes = Array.from({ length: 14 }, (_, index) => first + index)
      await send(goTo(1, 1), codes, "|", BLOCK)
      const shown = board.module.state().visible[0]
      codes.forEach((code, column) => {
        if ((rom === "A00" && code === 0xe9) || ARROWS.includes(code)) return
        assert.equal(romCharacter(rom, shown[column]), romCharacter(rom, code) ?? " ", `code ${code}`)
      })
      assert.equal(shown[14], 0x7c)
    }
    assert.deepEqual(dots(board)[0][15], Array(8).fill(31))
  })
}

for (const rom of ["A00", "A02", "0B", "cyrillic", "ascii"] as const) {
  const skip = ["cyrillic", "ascii"].includes(rom) && !FULL && "needs NIBBLE_LCD_FULL"
  test(`LCDd's arrows are arrows on ROM ${rom}`, { skip }, async (t) => {
    for (const latin1 of [false, true]) {
      const { board, send } = await bridged(t, { module: "24x2", rom }, latin1)
      await send(ARROWS, "x")
      for (const [column, arrow] of ["→", "←"].entries()) {
        const shown = glyphAt(board, 0, column) ?? board.module.state().visible[0][column]
        assert.deepEqual(shown, romCode(rom, arrow) ?? drawnBitmap(arrow))
      }
      assert.equal(glass(board)[0].slice(2), "x")
    }
  })
}

test("another program keeps its row and its glyph, until the client needs them", async (t) => {
  const { board, lcd, send } = await bridged(t)
  await lcd.defineGlyph(3, BOX)
  await lcd.defineGlyph(4, STRIPES)
  await lcd.setRow(1, "other \x03")
  await send([FE, 0x37], "client")
  await send(goTo(1, 1), "C")
  assert.deepEqual(glass(board), ["Client", "other ③"])
  await lcd.write(1, 7, "\x04")
  assert.deepEqual(glyphAt(board, 1, 7), STRIPES)

  await lcd.write(1, 7, " ")
  const slots = [0, 1, 2, 3, 4, 5, 6]
  const shapes = slots.map((slot) => STRIPES.with(0, slot))
  await send(...slots.map((slot) => defineGlyph(slot, shapes[slot])), goTo(1, 1), slots)
  assert.deepEqual(
    [...slots.map((column) => glyphAt(board, 0, column)), glyphAt(board, 1, 6)],
    [...shapes, BOX],
  )
})

test("a row that another program has wiped comes back with the client's next change", async (t) => {
  const { board, lcd, send } = await bridged(t)
  await send("title", goTo(1, 2), "1")
  await lcd.release()
  await send(goTo(1, 2), "2")
  assert.deepEqual(glass(board), ["title", "2"])
})

test("Latin-1 is shown from the ROM or drawn, always in one cell", async (t) => {
  const { board, send } = await bridged(t, FULLY_WIRED, true)
  await send("25°C ü é ©½|")
  assert.match(glass(board)[0], /^25ﾟC ü [⓪①-⑦] ..\|$/)
})

test("backlight and contrast follow the client, and are passed over where no pin drives them", async (t) => {
  const { board, send } = await bridged(t)
  const lightAfter = async (...command: number[]) => {
    await send(command)
    await board.run(100)
    return Math.round(board.backlight * 10)
  }
  assert.equal(await lightAfter(FE, 0x99, 102), 4)
  assert.equal(await lightAfter(FE, 0x46), 0)
  assert.equal(await lightAfter(FE, 0x42, 0), 4)
  assert.equal(await lightAfter(FE, 0x59, 3), 10)
  await send([FE, 0x50, 0])
  await board.run(100)
  assert.equal((board.harness.contrastDuty(board.nowNs)! * 3.3).toFixed(1), "1.5")

  const bare = await bridged(t, { module: "24x2" })
  await bare.send([FE, 0x99, 1, FE, 0x50, 1], "bare")
  assert.equal(glass(bare.board)[0], "bare")
})

test("the cursor shows where the client puts it, and not off the glass", async (t) => {
  const { board, send } = await bridged(t)
  const cursor = () => (({ cursor, blink }) => [cursor, blink])(board.module.state())
  await send([FE, 0x4a, FE, 0x53], goTo(5, 2))
  assert.deepEqual([cursor(), board.module.state().cursorCell], [[true, true], { row: 1, column: 4 }])
  await send([FE, 0x54])
  assert.deepEqual(cursor(), [true, false])
  await send(goTo(0, 0))
  assert.deepEqual(cursor(), [false, false])
})

test("queries are answered with a model that reaches every cell", async (t) => {
  for (const [module, model] of [
    ["8x2", 0x01],
    ["20x2", 0x08],
    ["24x2", 0x33],
  ] as const) {
    const { send, replies } = await bridged(t, { module })
    await send([FE, 0x37, FE, 0x36, FE, 0x35, FE, 0xc1, 2])
    assert.deepEqual(replies, [model, 0x20, 0, 0, 0x23, 0x2a, 0x03, 0x52, 2, 0xff, 0xff])
  }
})

test("repeated settings, glyphs and moves of a hidden cursor send nothing to the board", async (t) => {
  const { send, traffic } = await bridged(t)
  const frame = [[FE, 0x99, 200, FE, 0x50, 120, FE, 0x56, FE, 0x4b], defineGlyph(1, BOX), goTo(1, 1), [1]]
  await send(...frame)
  const before = traffic.bytes
  for (let repeat = 0; repeat < 100; repeat++) {
    await send(...frame, goTo(1 + (repeat % 24), 2), defineGlyph(2, BOX.with(0, repeat)))
  }
  assert.equal(traffic.bytes, before)
  await send("x")
  assert.ok(traffic.bytes > before)
})

test("a flood reaches the board as its first and its last screen", async (t) => {
  const { board, bridge, send, traffic } = await bridged(t)
  await send("ready")
  const before = traffic.bytes
  for (let count = 1; count <= 10_000; count++) bridge.receive(bytes(goTo(1, 2), String(count)))
  await bridge.settled()
  assert.deepEqual(glass(board), ["ready", "10000"])
  assert.ok(traffic.bytes - before < 300, `${traffic.bytes - before} bytes`)
})

test("what a client sends during a long outage is there when the board returns", async (t) => {
  const { board, bridge, send } = await bridged(t)
  await send("before", defineGlyph(0, BOX), 0)
  bridge.receive(bytes(" cut"))
  board.powerCycle()
  board.unplug()
  await board.run(7000)
  await send(goTo(1, 2), "during")
  board.plugIn()
  await board.run(3000)
  await bridge.settled()
  assert.match(glass(board).join("/"), /^before. cut\/during$/)
  assert.deepEqual(glyphAt(board, 0, 6), BOX)
})

for (const type of ["lcd", "lkd"]) {
  test(`the capture of LCDd with Type=${type} shows its title, text and bar`, needsSharedFiles, async (t) => {
    const { board, send, replies } = await bridged(t)
    const capture = readFileSync(sharedPath("lcdproc", `lcdd-${type}-24x2.bin`))
    const screens = new Set<string>()
    for (const byte of capture) {
      await send(byte)
      screens.add(
        glass(board)
          .join("/")
          .replace(/[⓪①-⑦]/g, "*"),
      )
    }
    assert.ok(screens.has("██ LCDproc Server █████*/Cli: 0  Scr: 0"))
    assert.deepEqual(board.module.state().visible[0].slice(0, 5), [...bytes("25°C ")])
    assert.match(glass(board)[1], /^███.$/)
    assert.deepEqual(glyphAt(board, 1, 3), Array(8).fill(0b10000))
    assert.equal(replies.length, 4)
  })
}
