import assert from "node:assert/strict"
import { chmodSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it } from "node:test"
import { spawn, spawnSync } from "node:child_process"
import { serveTcp } from "../../src/sim/index.js"
import { eventually, LCD, runLcd, startLcd, tempFolder } from "../support/command.js"
import { FULLY_WIRED, glass, makeBoard } from "../support/rig.js"

const rowsOf = (json: string) =>
  JSON.parse(json).visible.map((codes) => String.fromCharCode(...codes).trimEnd())

async function running(t, json: object = FULLY_WIRED) {
  const board = await makeBoard({ json })
  await board.run(1500)
  board.startRealTime()
  const served = await serveTcp(board)
  t.after(() => (board.stopRealTime(), served.close()))
  const lcd = (args: string[], options = {}) => runLcd(t, [...args, "--port", served.address], options)
  return { board, lcd, address: served.address }
}

describe("lcd show --sim", () => {
  it("is a 24x2 with no file, and --json prints what the model holds", async (t) => {
    const { status, stdout } = await runLcd(t, ["show", "--sim", "--json", "Hello", "world"])
    const { columns, rows, cgram, display, cursor, blink, addressCounter, violations } = JSON.parse(stdout)
    assert.deepEqual(rowsOf(stdout), ["Hello", "world"])
    assert.deepEqual(
      [status, columns, rows, cgram.length, display, cursor, blink, addressCounter, violations],
      [0, 24, 2, 64, true, false, false, 0, []],
    )
  })

  it("takes a module in any spelling, and saves pins that lcd decode reads back", async (t) => {
    const cwd = tempFolder(t)
    const flags = [
      "--module",
      "nhd-0220gz-fl-gbw#",
      "--pin-write-us",
      "2",
      "--vcd",
      "pins.vcd",
      "--svg",
      "glass.svg",
    ]
    const shown = await runLcd(t, ["show", "--sim", ...flags, "Hello", "world"], { cwd })
    assert.match(shown.stdout, /│Hello {15}│\n│world {15}│/)
    const decoded = await runLcd(t, ["decode", "pins.vcd", "--size", "20x2", "--json"], { cwd })
    assert.deepEqual([decoded.status, rowsOf(decoded.stdout)], [0, ["Hello", "world"]])
    assert.match(readFileSync(join(cwd, "glass.svg"), "utf8"), /^<svg /)
  })

  it("reads standard input in UTF-8, in marked UTF-16 and in a named encoding", async (t) => {
    const inputs: [Buffer, string[]][] = [
      [Buffer.from("\x1b[31m25°C\x1b[0m\r\nok\n"), []],
      [Buffer.from("\ufeff25°C\nok", "utf16le"), []],
      [Buffer.from("25°C\nok", "latin1"), ["--encoding", "latin1"]],
    ]
    for (const [input, flags] of inputs) {
      const { stdout } = await runLcd(t, ["show", "--sim", "--json", ...flags], { input })
      assert.deepEqual(rowsOf(stdout), ["25\xdfC", "ok"])
    }
    const { status, stderr } = await runLcd(t, ["show", "--sim"], { input: inputs[2][0] })
    assert.deepEqual([status, /--encoding/.test(stderr)], [2, true])
  })

  it("warns of what it cut and approximated, and still succeeds", async (t) => {
    const { status, stderr } = await runLcd(t, ["show", "--sim", "a", "漢", "third"])
    assert.equal(status, 0)
    assert.match(stderr, /does not fit 24x2[^]*"漢" as "Han"/)
  })

  it("leaves a marquee moving, and hands back after --for", async (t) => {
    const args = [
      "show",
      "--sim",
      "--json",
      "--marquee",
      "--for",
      "2s",
      "abcdefghijklmnopqrstuvwxyz",
      "fixed",
    ]
    assert.deepEqual(rowsOf((await runLcd(t, [...args, "--after", "700ms"])).stdout), [
      "cdefghijklmnopqrstuvwxyz",
      "fixed",
    ])
    assert.deepEqual(rowsOf((await runLcd(t, [...args, "--after", "3s"])).stdout), [
      "nibble-lcd",
      "24x2 ready",
    ])
  })
})

describe("the commands against a running board", () => {
  it("show, bar, big and clear leave their screens", async (t) => {
    const { board, lcd } = await running(t)
    const steps: [string[], RegExp, RegExp?][] = [
      [["show", "--align", "right", "Ärger", "two"], /^ {19}⓪rger\n {21}two$/],
      [["show", "--row", "1", "--markup", "É {icon heart}"], /^ {19}⓪rger\n① ②$/],
      [["bar", "--row", "0", "50%", "CPU"], /^CPU █{10}\n① ②$/],
      [["bar", "1/4", "Copy"], /^Copy 25%\n█{6}$/],
      [["bar", "--row", "0", "50%", "A label that is too long"], /^A label tha █{6}\n/, /was cut/],
      [["big", "1"], /^ {12}([⓪①-⑦])\n {12}\1$/],
      [["clear"], /^\n$/],
      [["release"], /^nibble-lcd\n24x2 ready$/],
    ]
    for (const [args, expected, warning = /^$/] of steps) {
      const { status, stdout, stderr } = await lcd(args)
      assert.deepEqual([status, stdout], [0, ""])
      assert.match(stderr, warning)
      assert.match(glass(board).join("\n"), expected)
    }
  })

  it("read prints the rows and says where they came from", async (t) => {
    for (const [json, source] of [
      [FULLY_WIRED, /the controller/],
      [{ module: "24x2" }, /firmware's copy/],
    ] as const) {
      const { lcd } = await running(t, json)
      await lcd(["show", "Żółw", "25°C Grüße"])
      const { stdout, stderr } = await lcd(["read"])
      assert.equal(stdout, "Żółw\n25°C Grüße\n")
      assert.match(stderr, source)
    }
  })

  it("backlight, contrast and save reach the pins and the flash", async (t) => {
    const { board, lcd } = await running(t)
    for (const args of [["backlight", "25%"], ["contrast", "1.65V"], ["show", "kept"], ["save"]]) {
      assert.equal((await lcd(args)).status, 0)
    }
    assert.equal(board.harness.contrastDuty(board.nowNs), 0.5)
    board.powerCycle()
    await eventually(() => assert.deepEqual([glass(board)[0], board.backlight], ["kept", 0.25]))
    await lcd(["save", "--forget"])
    assert.equal(glass(board)[0], "nibble-lcd")
  })

  it("two commands at once both get their turn", async (t) => {
    const { board, lcd } = await running(t)
    await Promise.all([lcd(["show", "--row", "0", "one"]), lcd(["show", "--row", "1", "two"])])
    assert.deepEqual(glass(board), ["one", "two"])
  })

  it("list describes it", async (t) => {
    const { board, lcd, address } = await running(t)
    assert.match((await lcd(["list"])).stdout, new RegExp(`^${address}  id ${board.id}  24x2  firmware`))
    assert.equal(JSON.parse((await lcd(["list", "--json"])).stdout)[0].display.canRead, true)
  })

  it("tail shows lines as they come, and the newest of a flood", async (t) => {
    const { board, address } = await running(t)
    const { child, ended } = startLcd(t, ["tail", "--port", address], {
      env: { NODE_OPTIONS: "--max-old-space-size=48" },
    })
    child.stdin.write("first\n")
    await eventually(() => assert.deepEqual(glass(board), ["first", ""]))
    const megabyte = "a line of the flood\n".repeat(50_000)
    for (let sent = 0; sent < 200; sent++)
      await new Promise((resolve) => child.stdin.write(megabyte, resolve))
    child.stdin.end("last but one\nlast\n")
    assert.equal((await ended).status, 0)
    assert.deepEqual(glass(board), ["last but one", "last"])
  })

  it("a program that only waits stays alive through an outage, and restores its text", async (t) => {
    const { board, address } = await running(t)
    const script = `const { connect } = await import(${JSON.stringify(join(LCD, "../../host/index.js"))})
      await (await connect({ port: "${address}" })).show("waiting")`
    const child = spawn(process.execPath, ["--input-type=module", "-e", script], { stdio: "ignore" })
    t.after(() => child.kill())
    await eventually(() => assert.equal(glass(board)[0], "waiting"))
    board.powerCycle()
    board.unplug()
    await board.run(2000)
    assert.equal(glass(board)[0], "nibble-lcd")
    board.plugIn()
    await eventually(() => assert.equal(glass(board)[0], "waiting"))
  })

  it("doctor exits 1 and names a faulty line", async (t) => {
    const { board, lcd } = await running(t)
    const sound = await lcd(["doctor"])
    assert.deepEqual([sound.status, /ok +wiring/.test(sound.stdout)], [0, true])
    board.module.wiringFault = { kind: "open", line: 6 }
    const { status, stdout } = await lcd(["doctor"])
    assert.equal(status, 1)
    assert.match(stdout, /FAULT +wiring +DB6 is open/)
  })

  it("doctor without R/W walks through the patterns, and goes on past a bad configuration", async (t) => {
    const { board, lcd } = await running(t, { module: "24x2" })
    const cwd = tempFolder(t)
    writeFileSync(join(cwd, "devicescript.json"), '{ "modul": "24x2" }')
    await lcd(["show", "mine"])
    const { status, stdout } = await lcd(["doctor", "--pause", "1ms"], { cwd })
    assert.deepEqual([status, glass(board)[0]], [1, "mine"])
    assert.match(
      stdout,
      /FAULT configuration.*modul[^]*ok +firmware[^]*A row of blocks[^]*A00, as configured/,
    )
  })
})

describe("a command that cannot go on", () => {
  const CASES: [string[], number, RegExp][] = [
    [["show", "--port", "/nonexistent/tty", "x"], 3, /does not exist/],
    [["show", "--port", "tcp://nowhere", "x"], 2, /not an address/],
    [["show", "--port", "4478", "x"], 2, /tcp:/],
    [["show", "--sim", "-x"], 2, /Put -- before/],
    [["show", "--json", "x"], 2, /--json needs --sim/],
    [["show", "--sim", "--port", "p", "x"], 2, /two displays/],
    [["show", "--sim", "--module", "17x3", "x"], 2, /17x3.*1, 2 or 4 rows/],
    [["show", "--sim", "--row", "2", "x"], 2, /24x2/],
    [["show", "--sim", "--for", "soon", "x"], 2, /30s/],
    [["show", "--sim", "--vcd", "no/such/folder", "x"], 2, /Cannot write/],
    [["bar", "--sim", "much"], 2, /42%/],
    [["backlight", "--sim", "150%"], 2, /100%/],
    [["backlight", "--sim", "--module", "NHD-0208BZ-RN-YBW", "on"], 3, /has no backlight/],
    [["doctor", "--port", "/nonexistent/tty"], 1, /FAULT +port/],
  ]
  for (const [args, expected, message] of CASES) {
    it(`lcd ${args.join(" ")} exits ${expected} and says why`, async (t) => {
      const { status, stdout, stderr } = await runLcd(t, args)
      assert.match(stdout + stderr, message)
      assert.doesNotMatch(stderr, /\n +at /)
      assert.equal(status, expected)
    })
  }

  it(
    "names a port that it may not open",
    { skip: process.platform === "win32" && "needs file modes" },
    (t) => {
      const folder = tempFolder(t)
      chmodSync(folder, 0o755)
      writeFileSync(join(folder, "tty"), "", { mode: 0 })
      // Root may open anything, so it gives that up once the command is loaded.
      const script = `await import(${JSON.stringify(join(LCD, "../../host/index.js"))}).then(async ({ connect }) => {
      await connect({ port: "/nonexistent/tty" }).catch(() => {})
      if (process.getuid() === 0) process.setuid(65534)
      await connect({ port: ${JSON.stringify(join(folder, "tty"))} }).catch((error) => console.log(error.code, error.message))
    })`
      const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
        encoding: "utf8",
      })
      assert.match(stdout, /^no-permission No permission .*dialout/)
    },
  )
})

describe("lcd demo --sim", () => {
  it("prints each screen as the host writes it, and ends by itself", async (t) => {
    const { status, stdout } = await runLcd(t, ["demo", "--sim"])
    assert.equal(status, 0)
    assert.match(stdout, /Hello[^]*Copying 33%[^]*Copying 100%[^]*21°C/)
  })
})
