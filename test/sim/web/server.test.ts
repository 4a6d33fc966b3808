import assert from "node:assert/strict"
import { once } from "node:events"
import { type IncomingMessage, type OutgoingHttpHeaders, request } from "node:http"
import { connect as connectSocket } from "node:net"
import { text } from "node:stream/consumers"
import { test, type TestContext } from "node:test"
import { connect } from "../../../src/host/index.js"
import { serveTcp } from "../../../src/sim/index.js"
import { MAX_WAITING_TASKS, TaskQueue } from "../../../src/sim/web/actions.js"
import { MAX_BODY_BYTES } from "../../../src/sim/web/request.js"
import { MAX_CONNECTIONS } from "../../../src/sim/web/server.js"
import { glass, makeBoard, rig } from "../../support/rig.js"
import { asHost, servedBoard } from "./support.js"

/** A POST if it has a body. `fetch` would not send a Host of our choosing, nor a path as it is written. */
async function ask(address: string, path: string, body?: unknown, headers: OutgoingHttpHeaders = {}) {
  const method = body === undefined ? "GET" : "POST"
  const sent = request(address, { path, method, headers: { "content-type": "application/json", ...headers } })
  sent.end(typeof body === "string" ? body : JSON.stringify(body))
  const [response] = (await once(sent, "response")) as [IncomingMessage]
  return { status: response.statusCode, headers: response.headers, body: await text(response) }
}

async function openSocket(t: TestContext, address: string) {
  const { hostname, port } = new URL(address)
  const socket = connectSocket(Number(port), hostname).on("error", () => {})
  t.after(() => socket.destroy())
  await once(socket, "connect")
  return socket
}

test("the page is served on loopback, under a policy that allows nothing from elsewhere", async (t) => {
  const { address } = await servedBoard(t)
  assert.match(address, /^http:\/\/127\.0\.0\.1:\d+\/$/)
  const { status, headers } = await ask(address, "/")
  assert.equal(status, 200)
  const policy = String(headers["content-security-policy"])
  assert.match(policy, /default-src 'none'.*frame-ancestors 'none'/)
  for (const directive of policy.split("; ")) assert.match(directive, /^[a-z-]+ '(none|self)'$/)
})

test("other host names and other origins are refused, and change nothing", async (t) => {
  const { board, address } = await servedBoard(t)
  const { port } = new URL(address)
  const own = { host: `localhost:${port}`, origin: `http://localhost:${port}` }
  assert.equal((await ask(address, "/text", { text: "mine" }, own)).status, 200)
  for (const headers of [
    { host: `example.test:${port}` },
    { host: `example.test:${port}`, origin: `http://example.test:${port}` },
    { host: `localhost.example.test:${port}` },
    { host: "127.0.0.1" },
    { origin: "http://example.test" },
    { origin: `http://127.0.0.1:${Number(port) + 1}` },
    { origin: "null" },
  ]) {
    for (const [path, body] of [["/"], ["/state"], ["/text", { text: "theirs" }]] as const) {
      assert.equal((await ask(address, path, body, headers)).status, 403, JSON.stringify(headers))
    }
  }
  assert.deepEqual(glass(board), ["mine", ""])
})

test("no path leads out of the page's folder", async (t) => {
  const { address } = await servedBoard(t)
  for (const path of ["/../server.ts", "/%2e%2e/server.ts", "//", "/constructor", "/text"]) {
    assert.equal((await ask(address, path)).status, 404, path)
  }
})

test("a bad request is told its fault, and the next one is served", async (t) => {
  const { board, address } = await servedBoard(t)
  for (const [path, body, status, message] of [
    ["/text", "{", 400, /not JSON/],
    ["/text", "null", 400, /JSON object/],
    ["/text", { text: 5 }, 400, /"text" must be a string/],
    ["/text", { text: "{icon nothing}", markup: true }, 400, /nothing/],
    ["/text", { text: "x".repeat(MAX_BODY_BYTES) }, 413, /16 KB/],
    ["/text", { text: "x".repeat(100 * MAX_BODY_BYTES) }, 413, /16 KB/],
    ["/glyph", { source: "##" }, 400, /2 dots wide/],
    ["/cursor", { row: 2 }, 400, /row/i],
    ["/cursor", { blink: "yes" }, 400, /"blink" must be a boolean/],
    ["/backlight", { level: 2 }, 400, /from 0 to 1/],
    ["/contrast", { volts: 9 }, 400, /V0/],
    ["/key", { name: "up", down: true }, 400, /no key "up"/],
    ["/read-glyph", { source: "0x20" }, 400, /row 1/i],
  ] as const) {
    const reply = await ask(address, path, body)
    assert.equal(reply.status, status, reply.body)
    assert.match(reply.body, message)
  }
  const form = await ask(address, "/text", { text: "form" }, { "content-type": "text/plain" })
  assert.equal(form.status, 415)
  await ask(address, "/text", { text: "still here" })
  assert.deepEqual(glass(board), ["still here", ""])
})

test("the page leaves the port free, and the last writer wins", async (t) => {
  const { board, address } = await servedBoard(t)
  await ask(address, "/text", { text: "page" })
  await asHost(board, async (lcd) => {
    await lcd.show("host")
    await ask(address, "/text", { text: "page again" })
    assert.deepEqual(glass(board), ["page again", ""])
    await lcd.show("host again")
  })
  assert.deepEqual(glass(board), ["host again", ""])
  assert.deepEqual(board.module.violations, [])
})

test("a board that is away gives the library's message", async (t) => {
  const { board, address } = await servedBoard(t)
  board.unplug()
  const { status, body } = await ask(address, "/text", { text: "anyone?" })
  assert.deepEqual({ status, body }, { status: 502, body: "sim is not plugged in." })
})

test("only so many actions wait for the board, and they run in order", async (t) => {
  const { board } = await rig(t)
  const queue = new TaskQueue(board)
  const show = (text: string) => queue.run((lcd) => lcd.show(text))
  const accepted = Array.from({ length: MAX_WAITING_TASKS }, (_, index) => show(`${index + 1}`))
  assert.throws(() => show("one more"), { status: 429 })
  await Promise.all(accepted)
  assert.deepEqual(glass(board), [`${MAX_WAITING_TASKS}`, ""])
})

test("a client that keeps asking without waiting for its answers is dropped, and others are served", async (t) => {
  const { board, address } = await servedBoard(t)
  const state = t.mock.method(board.module, "state")
  const greedy = await openSocket(t, address)
  greedy.resume().write(`GET /state HTTP/1.1\r\nHost: ${new URL(address).host}\r\n\r\n`.repeat(5000))
  await new Promise((resolve) => greedy.once("close", resolve))
  assert.equal(state.mock.callCount(), 1)
  assert.equal((await ask(address, "/state")).status, 200)
})

test("connections beyond the limit are dropped", async (t) => {
  const { address } = await servedBoard(t)
  for (let count = 0; count < MAX_CONNECTIONS; count++) await openSocket(t, address)
  await assert.rejects(ask(address, "/"), { code: /ECONNRESET|EPIPE/ })
})

test("the board's own port drops what a browser posts to it, and is free again", async (t) => {
  const board = await makeBoard()
  await board.run(3000)
  const tcp = await serveTcp(board)
  t.after(() => tcp.close())
  const receive = t.mock.method(board.machine, "receive")
  const socket = await openSocket(t, tcp.address)
  socket.resume().write("POST / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
  await once(socket, "close")
  assert.equal(receive.mock.callCount(), 0)
  await (await connect({ port: board })).close()
})
