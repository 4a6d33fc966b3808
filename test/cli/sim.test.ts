import assert from "node:assert/strict"
import { once } from "node:events"
import { readdirSync, readFileSync, writeFileSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { connect, endpointOf } from "../../src/host/index.js"
import { runLcd, startLcd, tempFolder } from "../support/command.js"
import { rowsOf } from "../support/pin-driver.js"
import { needs } from "../support/programs.js"
import { needsPico, picoFiles } from "../support/rig.js"

async function startSim(t: TestContext, ...args: string[]) {
  const cwd = tempFolder(t)
  const sim = startLcd(t, ["sim", ...args], { cwd })
  const [, port] = await sim.printed(/--port (tcp:\S+) /)
  return { ...sim, cwd, port }
}

async function succeed(t: TestContext, ...args: string[]) {
  const { status, stdout, stderr } = await runLcd(t, args)
  assert.equal(status, 0, stderr)
  return stdout
}

async function takenPort(t: TestContext) {
  const server = createServer().listen(0, "127.0.0.1")
  t.after(() => server.close())
  await once(server, "listening")
  return String((server.address() as AddressInfo).port)
}

test("text that one command shows stays for the next, and Ctrl-C prints it and ends", async (t) => {
  const { port, stop } = await startSim(t)
  await succeed(t, "show", "--port", port, "Hello", "world")
  assert.equal(await succeed(t, "read", "--port", port), "Hello\nworld\n")
  const { status, stdout, stderr } = await stop()
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" })
  assert.match(stdout, /│Hello {19}│\n│world {19}│/)
})

test("a second program shares the port, unless a foreign one holds it", async (t) => {
  const { port } = await startSim(t)
  const first = await connect({ port })
  await succeed(t, "show", "--port", port, "shared").finally(() => first.close())

  const foreign = await endpointOf(port).open({ data: () => {}, lost: () => {} })
  const second = await runLcd(t, ["show", "--port", port, "second"]).finally(() => foreign.close())
  assert.equal(second.status, 3)
  assert.match(second.stderr, /is in use by another program/)
  await succeed(t, "show", "--port", port, "second")
})

test("started again on its port, the board has the same id, and a client comes back with its text", async (t) => {
  const first = await startSim(t)
  const lcd = await connect({ port: first.port, timeoutMs: 60_000 })
  t.after(() => lcd.close())
  await lcd.setRow(0, "before")
  await first.stop()
  const second = await startSim(t, "--listen", new URL(first.port).port)
  await lcd.setRow(1, "after")
  assert.match((await second.stop()).stdout, /│before +│\n│after +│/)
})

test("--json, --vcd and --svg hold the screen as it was at the end", async (t) => {
  const { port, cwd, stop } = await startSim(t, "--json", "--vcd", "pins.vcd", "--svg", "glass.svg")
  await succeed(t, "show", "--port", port, "a <b> & c")
  const state = JSON.parse((await stop()).stdout)
  assert.deepEqual([rowsOf(state), state.violations], [["a <b> & c", ""], []])
  assert.match(readFileSync(join(cwd, "glass.svg"), "utf8"), /<title>a &#60;b&#62; &#38; c/)
  const decoded = await succeed(t, "decode", join(cwd, "pins.vcd"), "--size", "24x2", "--json")
  assert.deepEqual(JSON.parse(decoded).visible, state.visible)
})

test("--pty is a serial port that opens more than once, and Ctrl-C removes it", needs("socat"), async (t) => {
  const { cwd, stop } = await startSim(t, "--pty", "lcd0")
  await succeed(t, "show", "--port", join(cwd, "lcd0"), "over", "serial")
  assert.equal(await succeed(t, "read", "--port", join(cwd, "lcd0")), "over\nserial\n")
  assert.equal((await stop()).status, 0)
  assert.deepEqual(readdirSync(cwd), [])
})

test("--pty leaves a file of that name alone", async (t) => {
  const cwd = tempFolder(t)
  writeFileSync(join(cwd, "notes"), "mine")
  const { status, stderr } = await runLcd(t, ["sim", "--pty", "notes"], { cwd })
  assert.equal(status, 3)
  assert.match(stderr, /notes exists already/)
  assert.equal(readFileSync(join(cwd, "notes"), "utf8"), "mine")
})

test("--web serves the page beside the port, and SIGTERM ends both with a client attached", async (t) => {
  const { port, printed, child, ended } = await startSim(t, "--web")
  const [, address] = await printed(/(http:\S+)\n/)
  assert.match(await (await fetch(address)).text(), /<title>lcd sim/)
  const headers = { "content-type": "application/json" }
  await fetch(`${address}text`, { method: "POST", headers, body: '{"text":"from the page"}' })
  assert.equal(await succeed(t, "read", "--port", port), "from the page\n\n")
  const lcd = await connect({ port, reconnect: false })
  t.after(() => lcd.close())
  child.kill("SIGTERM")
  assert.equal((await ended).status, 0)
})

for (const flag of ["--listen", "--web"]) {
  test(`${flag} names a port that is in use, and leaves no terminal behind`, needs("socat"), async (t) => {
    const cwd = tempFolder(t)
    const port = await takenPort(t)
    const { status, stdout, stderr } = await runLcd(t, ["sim", "--pty", "lcd0", flag, port], { cwd })
    assert.deepEqual({ status, stdout }, { status: 3, stdout: "" })
    assert.match(stderr, new RegExp(`^Cannot listen on port ${port} .*Name another\\.\\n$`))
    assert.deepEqual(readdirSync(cwd), [])
  })
}

test("--after runs the board alone for that long, and ends by itself", async (t) => {
  const config = join(tempFolder(t), "devicescript.json")
  const screens = ["first", "second"].map((text) => ({ rows: [text], seconds: 20 }))
  writeFileSync(config, JSON.stringify({ module: "16x2", screens }))
  for (const [time, text] of [
    ["10s", "first"],
    ["30s", "second"],
  ]) {
    const state = JSON.parse(await succeed(t, "sim", "--config", config, "--after", time, "--json"))
    assert.deepEqual(rowsOf(state), [text, ""])
  }
})

test("--program runs the user's program, and its panic fails the command", async (t) => {
  const program = join(tempFolder(t), "main.ts")
  writeFileSync(program, 'throw new Error("out of tea")')
  const { status, stderr } = await runLcd(t, ["sim", "--program", program, "--after", "1s"])
  assert.equal(status, 1)
  assert.match(stderr, /The program panicked:.*out of tea/s)
})

test("flags that are wrong, or wrong together, are refused", async (t) => {
  for (const [args, message] of [
    [["--web", "http"], /Give a port number/],
    [["--after", "1s", "--web"], /--after.*cannot be used with.*--web/],
    [["--runtime", "pico.uf2"], /both --runtime and --boot-rom/],
    [["--runtime", "pico.uf2", "--boot-rom", "rom.bin"], /Cannot read pico\.uf2/],
    [["--program", "missing.ts"], /Cannot read missing\.ts/],
  ] as const) {
    const { status, stderr } = await runLcd(t, ["sim", ...args])
    assert.equal(status, 2, stderr)
    assert.match(stderr, message)
  }
})

test("--runtime and --boot-rom start the module from an emulated Pico", needsPico, async (t) => {
  const files = ["--runtime", picoFiles!.runtime, "--boot-rom", picoFiles!.bootRom]
  const { display, busWidth, violations } = JSON.parse(
    await succeed(t, "sim", ...files, "--after", "4s", "--json"),
  )
  assert.deepEqual({ display, busWidth, violations }, { display: true, busWidth: 4, violations: [] })
})
