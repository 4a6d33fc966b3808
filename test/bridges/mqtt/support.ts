import assert from "node:assert/strict"
import { once } from "node:events"
import { writeFileSync } from "node:fs"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import { userInfo } from "node:os"
import { join } from "node:path"
import type { TestContext } from "node:test"
import { connectAsync, type IClientOptions } from "mqtt"
import { readAddress, serveDisplays } from "../../../src/bridges/mqtt/index.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { eventually, tempFolder } from "../../support/command.js"
import { needs } from "../../support/programs.js"
import { FULLY_WIRED, glass, makeBoard, type RigOptions } from "../../support/rig.js"
import { freePort, LOOPBACK, startServer, stopper } from "../servers.js"

/** The real broker, with nothing kept on disk. `start` starts it again on the same port. */
export async function startMosquitto(t: TestContext, settings = ["allow_anonymous true"]) {
  const port = await freePort()
  const file = join(tempFolder(t), "mosquitto.conf")
  // Started by root, it would change to a user who cannot read the test's files.
  const lines = [`user ${userInfo().username}`, `listener ${port} ${LOOPBACK}`, ...settings]
  writeFileSync(file, `${lines.join("\n")}\n`)
  const start = () => startServer(t, port, "mosquitto", ["-c", file])
  return { port, url: `mqtt://${LOOPBACK}:${port}`, start, ...(await start()) }
}

/** Another client of the broker, which hears every topic. */
export async function observe(t: TestContext, url: string, options: IClientOptions = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 0, ...options })
  t.after(() => client.endAsync(true))
  const messages: { topic: string; text: string; retained: boolean }[] = []
  client.on("error", () => {})
  client.on("message", (topic, payload, { retain }) => {
    messages.push({ topic, text: payload.toString(), retained: retain })
  })
  await client.subscribeAsync("#")
  const last = (topic: string) => messages.findLast((message) => message.topic === topic)?.text
  return {
    messages,
    last,
    json: (topic: string) => JSON.parse(last(topic) ?? "null"),
    hears: (topic: string, text: string) => eventually(() => assert.equal(last(topic), text, topic)),
    send: (topic: string, payload: string | Buffer, retain = false) =>
      client.publishAsync(topic, payload, { qos: 1, retain }),
  }
}

/** A way to the broker that can be cut, as a network can. */
export async function startRelay(t: TestContext, brokerPort: number) {
  const sockets: Socket[] = []
  let isCut = false
  const server = createServer((near) => {
    if (isCut) return void near.destroy()
    const far = connect(brokerPort, LOOPBACK)
    for (const socket of [near, far]) sockets.push(socket.on("error", () => {}))
    near.pipe(far).pipe(near)
  }).listen(0, LOOPBACK)
  await once(server, "listening")
  const cut = () => ((isCut = true), sockets.splice(0).forEach((socket) => socket.destroy()))
  t.after(() => (cut(), void server.close()))
  return {
    url: `mqtt://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    cut,
    mend: () => (isCut = false),
  }
}

export const MOSQUITTO = needs("mosquitto")

export const topic = (board: SimulatedBoard, rest: string) => `lcd/${board.id}/${rest}`

/** A virtual clock stands still while the library only looks for a lost board. */
export const shows = (board: SimulatedBoard, rows: string[]) =>
  eventually(async () => (await board.run(200), assert.deepEqual(glass(board), rows)))

export function serve(t: TestContext, url: string, options: Partial<Parameters<typeof serveDisplays>[0]>) {
  const { stop, stopped } = stopper()
  const log: string[] = []
  const say = (line: string) => void log.push(line)
  const defaults = { prefix: "lcd", discoveryPrefix: "homeassistant", scanMs: 20, say, warn: say }
  const serving = serveDisplays({ ...defaults, address: readAddress(url), stopped, ...options })
  t.after(() => (stop(), serving))
  return { log, stop: () => (stop(), serving) }
}

export async function served(
  t: TestContext,
  json: object = FULLY_WIRED,
  options = {},
  boardOptions: RigOptions = {},
) {
  const broker = await startMosquitto(t)
  const board = await makeBoard({ json, ...boardOptions })
  const bridge = serve(t, broker.url, { ports: [board], ...options })
  const user = await observe(t, broker.url)
  await user.hears(topic(board, "availability"), "online")
  const send = (rest: string, payload: string | Buffer, retain?: boolean) =>
    user.send(topic(board, rest), payload, retain)
  const reports = (key: string, value: unknown) =>
    eventually(() => assert.deepEqual(user.json(topic(board, "state"))[key], value))
  const problems = () =>
    user.messages
      .filter((message) => message.topic === topic(board, "error"))
      .map(({ text }) => JSON.parse(text))
  const complains = (pattern: RegExp) =>
    eventually(() => assert.match(problems().at(-1)?.message ?? "", pattern))
  let running = bridge
  /** Stops the bridge, does what is to happen while it is away, and starts another. */
  const restart = async (meanwhile: () => unknown = () => {}) => {
    await running.stop()
    await user.hears(topic(board, "availability"), "offline")
    await meanwhile()
    running = serve(t, broker.url, { ports: [board], ...options })
    await user.hears(topic(board, "availability"), "online")
  }
  return { broker, board, bridge, user, send, reports, problems, complains, restart }
}

/** What a client that subscribes now is given, by topic. */
export async function retainedOn(t: TestContext, url: string): Promise<Map<string, string>> {
  const late = await observe(t, url)
  await late.send("end", "end")
  await late.hears("end", "end")
  return new Map(late.messages.filter(({ retained }) => retained).map(({ topic, text }) => [topic, text]))
}
