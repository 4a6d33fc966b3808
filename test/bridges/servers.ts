import { spawn } from "node:child_process"
import { once } from "node:events"
import { type AddressInfo, connect, createServer } from "node:net"
import type { TestContext } from "node:test"
import { eventually } from "../support/command.js"

export const LOOPBACK = "127.0.0.1"

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK)
  await once(server, "listening")
  const { port } = server.address() as AddressInfo
  await once(server.close(), "close")
  return port
}

/** It is stopped when the test ends. */
export function startProgram(t: TestContext, program: string, args: string[]) {
  const child = spawn(program, args, { env: { ...process.env, TZ: "UTC" } })
  let output = ""
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text))
  const ended = once(child, "close")
  const stop = async () => (child.kill(), child.kill("SIGCONT"), void (await ended))
  t.after(stop)
  return { child, stop, output: () => output }
}

/** Resolves once it takes connections. */
export async function startServer(t: TestContext, port: number, program: string, args: string[]) {
  const server = startProgram(t, program, args)
  await eventually(async () => {
    const socket = connect(port, LOOPBACK)
    await once(socket, "connect").catch(() => Promise.reject(new Error(`${program}: ${server.output()}`)))
    socket.destroy()
  })
  return server
}

/** A `stopped` option, and the way to resolve it. */
export function stopper() {
  let stop!: () => void
  const stopped = new Promise<void>((resolve) => (stop = resolve))
  return { stopped, stop }
}
