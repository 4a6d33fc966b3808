import assert from "node:assert/strict"
import { closeSync, constants, openSync, readSync, writeFileSync } from "node:fs"
import { connect } from "node:net"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { setTimeout as sleep } from "node:timers/promises"
import {
  lcd4linuxSettings,
  lcddSettings,
  serveMatrixOrbital,
} from "../../../src/bridges/matrix-orbital/index.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { eventually, tempFolder } from "../../support/command.js"
import { needs } from "../../support/programs.js"
import { dots, FULL, FULLY_WIRED, glass, rig } from "../../support/rig.js"
import { LARGE, PANEL } from "../boards.js"
import { LOOPBACK, startProgram, stopper } from "../servers.js"
import { glyphAt, startLcdd } from "./support.js"

const CLIENTS_ONLY = ["ServerScreen=no", "Heartbeat=off"]

async function served(t: TestContext, json: object = FULLY_WIRED, latin1 = false) {
  const { stop, stopped } = stopper()
  // Hooks run in their order, and the bridge must end before its display.
  t.after(() => (stop(), serving))
  const { board, lcd } = await rig(t, { json })
  const folder = tempFolder(t)
  const path = join(folder, "the lcd")
  const opened = stopper()
  const serving = serveMatrixOrbital(lcd, { path, latin1, stopped, ready: opened.stop, warn: assert.fail })
  await Promise.race([opened.stopped, serving])
  return { board, info: lcd.info, path, folder }
}

function startLcdproc(t: TestContext, port: number, screen: string) {
  const file = join(tempFolder(t), "lcdproc.conf")
  writeFileSync(file, `[lcdproc]\nServer=${LOOPBACK}\nPort=${port}\nReportToSyslog=no\n`)
  const others = ["C", "M", "L", "T", "A"].filter((other) => other !== screen).map((other) => `!${other}`)
  return startProgram(t, "lcdproc", ["-f", "-c", file, "-s", LOOPBACK, "-p", String(port), screen, ...others])
}

/** One line of dots across a row's cells. */
function dotLine(board: SimulatedBoard, row: number, y: number): string {
  const cells = dots(board)[row].map((cell) => cell[y].toString(2).padStart(5, "0"))
  return cells.join("").replace(/0+$/, "")
}

/** Reads a two-row digit, three cells wide, by its seven segments. */
function bigDigit(board: SimulatedBoard, column: number): number {
  const [top, bottom] = dots(board).map((row) => row.slice(column, column + 3))
  const segments = [top[1][0], top[2][3], bottom[2][3], bottom[1][7], bottom[0][3], top[0][3], top[1][7]]
  const lit = [..."abcdefg"].filter((_, index) => segments[index]).join("")
  return ["abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"].indexOf(
    lit,
  )
}

test("LCDd shows its title and a beating heart, and can be restarted", needs("socat", "LCDd"), async (t) => {
  const { board, info, path } = await served(t)
  const lcdd = await startLcdd(t, lcddSettings(info, path))
  const hearts = new Set<string>()
  await eventually(() => {
    assert.match(glass(board)[0], /^██ LCDproc Server █████[⓪①-⑦]$/)
    assert.equal(hearts.add(dots(board)[0][23].join()).size, 2)
  })
  await lcdd.stop()
  await eventually(() => assert.match(glass(board)[0], /Thanks for using/))
  await startLcdd(
    t,
    lcddSettings(info, path).map((line) => line.replace("Type=lcd", "Type=lkd")),
  )
  await eventually(() => assert.match(glass(board).join("/"), /^██ LCDproc Server █{5}.\/Cli: 0 {2}Scr: 0$/))
})

test(
  "a client of LCDd gets its title, bars to the dot, and its backlight",
  needs("socat", "LCDd"),
  async (t) => {
    const { board, info, path } = await served(t)
    const { port } = await startLcdd(t, lcddSettings(info, path), CLIENTS_ONLY)
    const client = connect(port, LOOPBACK)
      .on("error", () => {})
      .resume()
    t.after(() => client.destroy())
    const say = (...lines: string[]) => client.write(`${lines.join("\n")}\n`)
    say("hello", "screen_add s", "widget_add s t title", "widget_set s t {Disk}")
    say("widget_add s h hbar", "widget_set s h 1 2 38")
    await eventually(() => {
      assert.equal(glass(board)[0], `██ Disk ${"█".repeat(16)}`)
      assert.equal(dotLine(board, 1, 3), "1".repeat(38))
    })
    say("widget_del s t", "widget_del s h", "widget_add s v vbar", "widget_set s v 1 2 11", "backlight off")
    await eventually(async () => {
      const column = dots(board).flatMap((row) => row[0])
      assert.deepEqual(column, [...Array(5).fill(0), ...Array(11).fill(31)])
      await board.run(20)
      assert.equal(board.backlight, 0)
    })
  },
)

test("lcdproc's big clock reads as the time", needs("socat", "LCDd", "lcdproc"), async (t) => {
  const { board, info, path } = await served(t)
  const { port } = await startLcdd(t, lcddSettings(info, path), CLIENTS_ONLY)
  const startS = Math.floor(Date.now() / 1000)
  startLcdproc(t, port, "K")
  const seen = new Set<string>()
  await eventually(() => {
    const shown = [2, 5, 9, 12, 16, 19].map((column) => bigDigit(board, column)).join("")
    const seconds = Array.from({ length: Date.now() / 1000 - startS + 1 }, (_, index) => startS + index)
    const times = seconds.map((second) =>
      new Date(second * 1000).toISOString().slice(11, 19).replaceAll(":", ""),
    )
    assert.ok(times.includes(shown), `${shown} is not one of ${times}`)
    assert.equal(seen.add(shown).size, 2)
  })
})

test(
  "lcdproc's memory screen has a bar as long as its figure",
  needs("socat", "LCDd", "lcdproc"),
  async (t) => {
    const { board, info, path } = await served(t)
    const { port } = await startLcdd(t, lcddSettings(info, path), CLIENTS_ONLY)
    startLcdproc(t, port, "M")
    await eventually(() => {
      const [, percent] = /^M.*\[.{6}\] *([\d.]+)%/.exec(glass(board)[0]) ?? assert.fail(glass(board)[0])
      const start = (glass(board)[0].indexOf("[") + 1) * 5
      const length = dotLine(board, 0, 3)
        .slice(start, start + 30)
        .replaceAll("0", "").length
      // lcdproc rounds to a dot, and LCDd may round one more away.
      assert.ok(Math.abs(length - (30 * Number(percent)) / 100) < 2, `${length} dots for ${percent}%`)
    })
  },
)

test("lcdproc's title stands between blocks", needs("socat", "LCDd", "lcdproc"), async (t) => {
  const { board, info, path } = await served(t)
  const { port } = await startLcdd(t, lcddSettings(info, path), CLIENTS_ONLY)
  startLcdproc(t, port, "A")
  await eventually(() => assert.match(glass(board)[0], /^██ LCDPROC \S+ █+$/))
})

for (const [module, model] of [
  ["24x2", "LK402-12"],
  ["8x2", "LCD0821"],
  ["20x4", "LK204-25"],
  ...(FULL
    ? [
        ["40x4", "LK404-55"],
        ["12x2", "LK162-12"],
      ]
    : []),
]) {
  test(`lcd4linux drives a ${module} as an ${model}`, needs("socat", "lcd4linux"), async (t) => {
    const { board, info, path, folder } = await served(t, module === "40x4" ? LARGE : { module })
    const { columns, rows } = info
    const file = join(folder, "lcd4linux.conf")
    const layout = [
      `Widget Title {\n class 'Text'\n expression 'Load'\n width ${columns}\n align 'R'\n}`,
      "Widget Meter {\n class 'Bar'\n expression 23\n min 0\n max 40\n length 8\n direction 'E'\n}",
      `Layout Main {\n Row1.Col1 'Title'\n Row${rows}.Col1 'Meter'\n}`,
      "Layout 'Main'\n",
    ]
    const settings = lcd4linuxSettings(info, path)
    assert.ok(settings.includes(`  Model '${model}'`))
    writeFileSync(file, [...settings, ...layout].join("\n"), { mode: 0o600 })
    const lcd4linux = startProgram(t, "lcd4linux", ["-F", "-q", "-f", file, "-p", join(folder, "pid")])
    await eventually(() => {
      assert.equal(glass(board)[0], "Load".padStart(columns), lcd4linux.output())
      assert.equal(dotLine(board, rows - 1, 3), "1".repeat(23))
    })
    await lcd4linux.stop()
    await eventually(() => assert.equal(glass(board).join(""), ""))
  })
}

test(
  "lcd4linux shows an icon, and Latin-1 as the settings advise",
  needs("socat", "lcd4linux"),
  async (t) => {
    const { board, info, path, folder } = await served(t, FULLY_WIRED, true)
    const file = join(folder, "lcd4linux.conf")
    const heart = [".....", ".*.*.", "*****", "*****", ".***.", "..*..", ".....", "....."]
    const bitmap = heart.map((dots, row) => `  Row${row + 1} '${dots}'`).join("\n")
    const layout = [
      `Widget Heart {\n class 'Icon'\n speed 0\n Bitmap {\n${bitmap}\n }\n}`,
      "Widget Warmth {\n class 'Text'\n expression '25°C kühl'\n width 9\n}",
      "Layout Main {\n Row1.Col1 'Heart'\n Row2.Col1 'Warmth'\n}",
      "Layout 'Main'\n",
    ]
    const settings = lcd4linuxSettings(info, path)
    assert.match(settings.join("\n"), /--latin1.*ISO 8859-1/)
    writeFileSync(file, [...settings, ...layout].join("\n"), { mode: 0o600, encoding: "latin1" })
    const lcd4linux = startProgram(t, "lcd4linux", ["-F", "-q", "-f", file, "-p", join(folder, "pid")])
    await eventually(() => {
      assert.deepEqual(glyphAt(board, 0, 0), [0, 10, 31, 31, 14, 4, 0, 0], lcd4linux.output())
      assert.equal(glass(board)[1], "25ﾟC kühl")
    })
  },
)

test(
  "each press reaches the client as its KeyMap letter, and none waits for a later client",
  needs("socat"),
  async (t) => {
    const { board, info, path } = await served(t, PANEL)
    const lines = lcddSettings(info, path).filter((line) => /Key/.test(line))
    const keyMap = ["KeyMap_A=Up", "KeyMap_B=Down", "KeyMap_C=Enter", "KeyMap_D=Escape"]
    assert.deepEqual(lines, [...keyMap, "MenuKey=Escape", "EnterKey=Enter", "UpKey=Up", "DownKey=Down"])

    const terminal = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY)
    t.after(() => closeSync(terminal))
    const buffer = Buffer.alloc(16)
    const read = () => buffer.toString("latin1", 0, readSync(terminal, buffer))
    let letters = ""
    for (const [name, soFar] of [
      ["menu", "D"],
      ["up", "DA"],
    ]) {
      await board.press(name, { bounceMs: 5 })
      await eventually(() => assert.equal((letters += read()), soFar))
    }
    if (!FULL) return
    await board.press("down")
    await sleep(3000)
    assert.throws(read, { code: "EAGAIN" })
  },
)
