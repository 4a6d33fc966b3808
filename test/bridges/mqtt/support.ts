import assert from "node:assert/strict"
import { once } from "node:events"
import { writeFileSync } from "node:fs"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import { userInfo } from "node:os"
import { join } from "node:path"
import type { TestContext } from "node:test"
import { connectAsync, type IClientOptions } from "mqtt"
import { eventually, tempFolder } from "../../support/command.js"
import { freePort, LOOPBACK, startServer } from "../servers.js"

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
