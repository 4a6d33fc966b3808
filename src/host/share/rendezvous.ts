import { once } from "node:events"
import { rmSync, statSync } from "node:fs"
import { connect, createServer } from "node:net"
import { LcdError } from "../errors.js"
import { canonicalName, type Endpoint } from "../link/port.js"
import { holderAddresses, ownAddress } from "./address.js"
import { Channel, channelPair } from "./channel.js"
import { greetGuest, greetHolder, thisProcess } from "./handshake.js"
import { newKey, readKey, writeKey } from "./port-key.js"

// How a guest finds the holder of a port. docs/sharing.md says who is let in.

export type Admit = (channel: Channel) => void

export interface Meeting {
  channel: Channel
  /** Such as "`lcd mqtt` (process 812)". */
  holderName: string
}

const GREETING_MS = 5000
/** Anyone can connect. Beyond this many who have proved nothing, the oldest is dropped. */
const MAX_STRANGERS = 64
/** A program that loses the race for the port writes back the settings that it read a moment before. */
const KEY_CHECKS_MS = [250, 1000, 4000, 16_000]

/** The holders of ports that exist only in this process, such as a SimulatedBoard. */
const inProcess = new WeakMap<Endpoint, Admit>()

/** Lets guests in until the result is called. If that cannot be arranged, the port is held alone. */
export async function welcomeGuests(endpoint: Endpoint, admit: Admit): Promise<() => Promise<void>> {
  if (!endpoint.system) {
    inProcess.set(endpoint, admit)
    return () => Promise.resolve(void inProcess.delete(endpoint))
  }
  const key = needsKey(endpoint) ? newKey() : undefined
  // The address follows from the key, so nobody can take it first.
  const stopListening = await listen(key ?? canonicalName(endpoint), admit).catch(() => undefined)
  const stopKeeping = key && stopListening ? keepKey(endpoint.name, key) : undefined
  return async () => {
    stopListening?.()
    await stopKeeping?.()
  }
}

/** Undefined if none of our programs holds the port. */
export async function meetHolder(endpoint: Endpoint): Promise<Meeting | undefined> {
  if (!endpoint.system) {
    const admit = inProcess.get(endpoint)
    if (!admit) return undefined
    const [channel, far] = channelPair()
    admit(far)
    return { channel, holderName: thisProcess() }
  }
  const secret = needsKey(endpoint) ? await readKey(endpoint.name) : canonicalName(endpoint)
  if (secret === undefined) return undefined
  for (const address of await holderAddresses(secret)) {
    const channel = new Channel(connect(address))
    let isSilent = false
    const limit = setTimeout(() => ((isSilent = true), channel.stream.destroy()), GREETING_MS)
    const holderName = await greetHolder(channel, secret, address)
    clearTimeout(limit)
    if (holderName !== undefined) return { channel, holderName }
    if (isSilent) {
      const message = `${endpoint.name} is held by a nibble-lcd program that does not answer. Resume it, or stop it.`
      throw new LcdError("port-busy", message)
    }
  }
  return undefined
}

/** Every user may open a TCP port, a COM port, or a USB port on macOS, so there the port's name serves as the secret. */
function needsKey({ system, name }: Endpoint): boolean {
  if (system !== "serial" || process.platform === "win32") return false
  const mode = process.platform === "darwin" ? statSync(name, { throwIfNoEntry: false })?.mode : undefined
  return ((mode ?? 0) & 0o666) !== 0o666
}

async function listen(secret: string, admit: Admit): Promise<() => void> {
  const { path, isFile } = ownAddress(secret)
  const strangers = new Set<Channel>()
  const server = createServer((socket) => {
    const channel = new Channel(socket)
    const dismiss = (stranger: Channel): void => (strangers.delete(stranger), void stranger.stream.destroy())
    if (strangers.add(channel).size > MAX_STRANGERS) dismiss([...strangers][0])
    void channel.closed.then(() => strangers.delete(channel))
    greetGuest(channel, secret, path, () => (strangers.delete(channel), admit(channel)))
  })
  // This process has the port, so a file that is there already is stale.
  if (isFile) rmSync(path, { force: true })
  const isOpenToAll = !path.startsWith("\0")
  // Without `exclusive`, a cluster's worker would have its primary listen for it.
  server.listen({ path, exclusive: true, readableAll: isOpenToAll, writableAll: isOpenToAll })
  await once(server, "listening")
  server.on("error", () => {})
  return () => {
    server.close()
    for (const { stream } of strangers) stream.destroy()
  }
}

/** The result resolves once no write is under way, which could replace the next holder's key. */
function keepKey(path: string, key: string): () => Promise<void> {
  let writing = writeKey(path, key)
  const check = async (): Promise<void> => {
    if ((await readKey(path)) !== key) await writeKey(path, key)
  }
  const timers = KEY_CHECKS_MS.map((delayMs) => setTimeout(() => (writing = writing.then(check)), delayMs))
  return () => (timers.forEach(clearTimeout), writing)
}
