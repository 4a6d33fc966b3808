import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { serveTcp } from "../../src/sim/index.js"
import { observe, startMosquitto } from "../bridges/mqtt/support.js"
import { freePort, LOOPBACK } from "../bridges/servers.js"
import { eventually, runLcd, startLcd, tempFolder } from "../support/command.js"
import { needs } from "../support/programs.js"
import { FULL, glass, makeBoard } from "../support/rig.js"
import { slow } from "../support/slow.js"

const PASSWORD = "correct: horse@battery"

/** Self-signed, so that it is its own authority. */
function makeCertificate(folder: string, name: string) {
  const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)]
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2".split(" ")
  const subject = ["-subj", `/CN=${name}`, "-addext", `subjectAltName=IP:${LOOPBACK}`]
  execFileSync("openssl", [...request, ...subject, "-out", cert, "-keyout", key], { stdio: "pipe" })
  return { cert, key }
}

async function servedBoard(t: TestContext, port: number) {
  const board = await makeBoard()
  board.startRealTime()
  const server = await serveTcp(board, port)
  t.after(() => (board.stopRealTime(), server.close()))
  return Object.assign(board, { address: server.address })
}

test(
  "a simulated display takes text under its prefix, and is offline after Ctrl-C",
  needs("mosquitto"),
  async (t) => {
    const { url } = await startMosquitto(t)
    const user = await observe(t, url)
    const bridge = startLcd(t, [
      "mqtt",
      url,
      "--sim",
      "--json",
      "--markup",
      "--prefix",
      "home/lcd",
      "--no-discovery",
    ])
    await user.hears("home/lcd/sim/availability", "online")
    await user.send("home/lcd/sim/row/1/set", "Hi{bar 1 1}")
    await eventually(() => assert.equal(user.json("home/lcd/sim/state").rows[1], "Hi{bar 1 1}"))
    const { status, stdout } = await bridge.stop()
    assert.deepEqual([status, JSON.parse(stdout).visible[1].slice(0, 4)], [0, [0x48, 0x69, 0xff, 0x20]])
    await user.hears("home/lcd/sim/availability", "offline")
    assert.deepEqual(
      user.messages.filter(({ topic }) => !topic.startsWith("home/lcd/sim/")),
      [],
    )
  },
)

test(
  "each --port is served when it answers, and a killed bridge leaves its wills",
  needs("mosquitto"),
  async (t) => {
    const { url } = await startMosquitto(t)
    const user = await observe(t, url)
    const firstPort = await freePort()
    const first = await servedBoard(t, firstPort)
    const secondPort = await freePort()
    const flags = [firstPort, secondPort].flatMap((port) => ["--port", `tcp://${LOOPBACK}:${port}`])
    const bridge = startLcd(t, ["mqtt", url, ...flags])
    await bridge.printed(new RegExp(`answers at tcp://${LOOPBACK}:${secondPort}`))
    const boards = [first, await servedBoard(t, secondPort)]
    for (const board of boards) {
      await user.hears(`nibble-lcd/${board.id}/availability`, "online")
      assert.ok(user.last(`homeassistant/text/nibble-lcd-${board.id}/row-1/config`))
      await user.send(`nibble-lcd/${board.id}/screen/set`, board.id)
      await eventually(() => assert.deepEqual(glass(board), [board.id, ""]))
    }
    bridge.child.kill("SIGKILL")
    for (const { id } of boards) await user.hears(`nibble-lcd/${id}/availability`, "offline")
  },
)

test(
  "TLS checks the broker, and the password comes from the environment",
  needs("mosquitto", "mosquitto_passwd", "openssl"),
  async (t) => {
    const folder = tempFolder(t)
    const [server, stranger] = [makeCertificate(folder, "broker"), makeCertificate(folder, "stranger")]
    const passwords = join(folder, "passwords")
    execFileSync("mosquitto_passwd", ["-b", "-c", passwords, "hall", PASSWORD])
    const { port } = await startMosquitto(t, [
      `certfile ${server.cert}`,
      `keyfile ${server.key}`,
      `password_file ${passwords}`,
    ])
    const url = `mqtts://hall@${LOOPBACK}:${port}`
    const start = (password: string, ...flags: string[]) =>
      startLcd(t, ["mqtt", url, "--sim", ...flags], { env: { NIBBLE_LCD_MQTT_PASSWORD: password } })

    for (const [password, flags, message] of [
      [PASSWORD, [], /TLS with the broker .* failed \(self.signed/],
      [PASSWORD, ["--ca", stranger.cert], /TLS with the broker .* failed/],
      ["wrong", ["--ca", server.cert], /refused the login .* NIBBLE_LCD_MQTT_PASSWORD/],
    ] as const) {
      const { status, stderr } = await start(password, ...flags).ended
      assert.equal(status, 3)
      assert.match(stderr, message)
    }
    const bridge = start(PASSWORD, "--ca", server.cert)
    const login = { username: "hall", password: PASSWORD, ca: readFileSync(server.cert) }
    await (await observe(t, url.replace("hall@", ""), login)).hears("nibble-lcd/sim/availability", "online")
    const { stdout, stderr } = await bridge.stop()
    assert.ok(!(stdout + stderr).includes(PASSWORD))
  },
)

for (const protocol of ["mqtt", "mqtts"]) {
  const skip =
    needs("mosquitto", "mosquitto_pub", "openssl").skip ||
    (!(FULL && existsSync("/proc/self/status")) && "needs NIBBLE_LCD_FULL and Linux")
  test(`a retained message of 200 MB takes no memory over ${protocol}://`, { skip }, async (t) => {
    const folder = tempFolder(t)
    const { cert, key } = makeCertificate(folder, "broker")
    const securePort = await freePort()
    const secure = [`listener ${securePort} ${LOOPBACK}`, `certfile ${cert}`, `keyfile ${key}`]
    const { url, port } = await startMosquitto(t, ["allow_anonymous true", ...secure])
    const board = await servedBoard(t, await freePort())
    const base = `nibble-lcd/${board.id}`
    const huge = join(folder, "huge")
    writeFileSync(huge, "")
    truncateSync(huge, 200_000_000)
    const retain = (rest: string, ...payload: string[]) =>
      execFileSync("mosquitto_pub", [
        "-L",
        `mqtt://${LOOPBACK}:${port}/${base}/${rest}`,
        "-q",
        "1",
        "-r",
        ...payload,
      ])
    retain("screen/set", "-f", huge)
    retain("row/1/set", "-m", "still served")

    const broker = protocol === "mqtt" ? [url] : [`mqtts://${LOOPBACK}:${securePort}`, "--ca", cert]
    const bridge = startLcd(t, ["mqtt", ...broker, "--port", board.address])
    await bridge.printed(/200000000 bytes are over the limit/)
    await eventually(() => assert.deepEqual(glass(board), ["", "still served"]))
    const peakMiB =
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${bridge.child.pid}/status`, "utf8"))![1]) / 1024
    t.diagnostic(`${Math.round(peakMiB)} MiB at the peak`)
    assert.ok(peakMiB < 150, `${peakMiB} MiB`)
  })
}

test("a client's certificate logs in", needs("mosquitto", "openssl"), async (t) => {
  const folder = tempFolder(t)
  const [server, client] = [makeCertificate(folder, "broker"), makeCertificate(folder, "hall")]
  const { port } = await startMosquitto(t, [
    ...[`certfile ${server.cert}`, `keyfile ${server.key}`, `cafile ${client.cert}`],
    ...["require_certificate true", "use_identity_as_username true"],
  ])
  const command = ["mqtt", `mqtts://${LOOPBACK}:${port}`, "--sim", "--ca", server.cert]
  const refused = await runLcd(t, command)
  assert.equal(refused.status, 3)
  assert.match(refused.stderr, /TLS with the broker .* failed/)
  const bridge = startLcd(t, [...command, "--cert", client.cert, "--key", client.key])
  await bridge.printed(/Connected to the broker/)
  assert.equal((await bridge.stop()).status, 0)
})

test("wrong arguments are refused with the remedy, and no password is repeated", slow(), async (t) => {
  const cwd = tempFolder(t)
  writeFileSync(join(cwd, "text.pem"), "no certificate")
  writeFileSync(join(cwd, "huge.pem"), Buffer.alloc(2 ** 20 + 1))
  const place = `${LOOPBACK}:${await freePort()}`
  const cases: [args: string[], message: RegExp, password?: string][] = [
    [[place], /must be a URL such as mqtt:/],
    [[`mqtt://me:hunter2@${place}`], /Put the password in NIBBLE_LCD_MQTT_PASSWORD/],
    [[`mqtt://${place}`], /the URL names no user/, "hunter2"],
    [[`mqtt://${place}/lcd`], /use --prefix/],
    [[`mqtt://${place}`, "--prefix", "home/#"], /--prefix must be a topic/],
    [[`mqtt://${place}`, "--ca", "text.pem"], /need an mqtts:/],
    [[`mqtts://${place}`, "--ca", "text.pem"], /text.pem is not a PEM certificate/],
    [[`mqtts://${place}`, "--ca", "huge.pem"], /up to 1 MiB/],
    [[`mqtts://${place}`, "--ca", "absent.pem"], /Cannot read absent.pem/],
    [[`mqtts://${place}`, "--cert", "text.pem"], /both --cert and --key/],
    [[`mqtt://${place}`, "--json"], /--json needs --sim/],
    [[`mqtt://${place}`, "--id", "xyz"], /hexadecimal digits/],
  ]
  for (const [args, message, password = ""] of cases) {
    const env = { NIBBLE_LCD_MQTT_PASSWORD: password, NIBBLE_LCD_PORT: join(cwd, "no-port") }
    const { status, stderr } = await runLcd(t, ["mqtt", ...args], { cwd, env })
    assert.match(stderr, message)
    assert.ok(status === 2 && !stderr.includes("hunter2"), stderr)
  }
})
