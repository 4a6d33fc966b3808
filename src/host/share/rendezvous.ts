import { once } from "node:events"
import { rmSync } from "node:fs"
import { connect, createServer } from "node:net"
import { LcdError } from "../errors.js"
import { canonicalName, type Endpoint } from "../link/port.js"
import { type AccessCheck, accessCheckFor } from "./access.js"
import { holderAddresses, ownAddress } from "./address.js"
import { Channel, channelPair } from "./channel.js"
import { greetGuest, greetHolder, newIdentity, thisProcess } from "./handshake.js"
import { markOf, readMark, writeMark } from "./stty.js"

// How a guest finds the holder of a port. docs/sharing.md says who is let in.

export type Admit = (channel: Channel) => void

export interface Meeting {
  channel: Channel
  /** Such as "`lcd mqtt` (process 812)". */
  holderName: string
}

const GREETING_MS = 10_000
/** How often a guest that waits for a greeting looks whether the port has a new mark. */
const NEW_MARK_MS = 400
/** Anyone can connect. Beyond this many who have proved nothing, the oldest is dropped. */
const MAX_STRANGERS = 64
/** A program that loses the race for the port writes back the settings that it read a moment before. */
const MARK_CHECKS_MS = [250, 750, 2000, 8000]

/** The holders of ports that exist only in this process, such as a SimulatedBoard. */
const inProcess = new WeakMap<Endpoint, Admit>()

/** Lets guests in until the result is called. If that cannot be arranged, the port is held alone. */
export async function welcomeGuests(endpoint: Endpoint, admit: Admit): Promise<() => Promise<void> | void> {
  if (endpoint.system) return listen(endpoint, admit).catch(() => () => {})
  inProcess.set(endpoint, admit)
  return () => void inProcess.delete(endpoint)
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
  const check = accessCheckFor(endpoint)
  const mark = check.needsMark ? await readMark(endpoint.name) : undefined
  if (check.needsMark && !mark) return undefined
  for (const address of await holderAddresses(mark ?? canonicalName(endpoint))) {
    const meeting = await knock(endpoint, address, check, mark)
    if (meeting) return meeting
  }
  return undefined
}

async function knock(
  { name }: Endpoint,
  address: string,
  check: AccessCheck,
  mark: string | undefined,
): Promise<Meeting | undefined> {
  const channel = new Channel(connect(address))
  let isWaiting = true
  let isSilent = false
  const giveUp = (): void => void (isWaiting && channel.stream.destroy())
  const limit = setTimeout(() => ((isSilent = true), giveUp()), GREETING_MS)
  // The mark may be a dead holder's, at whose address anyone can listen and say nothing.
  const lookAgain = (): void => void readMark(name).then((now) => now === mark || giveUp())
  const watch = mark ? setInterval(lookAgain, NEW_MARK_MS) : undefined
  try {
    return { channel, holderName: await greetHolder(channel, address, check, mark) }
  } catch (error) {
    giveUp()
    if (error instanceof LcdError) throw error
    if (!isSilent) return undefined
    const message = `${name} is held by a nibble-lcd program that does not answer. Resume it, or stop it.`
    throw new LcdError("port-busy", message)
  } finally {
    isWaiting = false
    clearTimeout(limit)
    clearInterval(watch)
  }
}

async function listen(endpoint: Endpoint, admit: Admit): Promise<() => Promise<void>> {
  const check = accessCheckFor(endpoint)
  const identity = newIdentity()
  // The address follows from the mark, which is new, so nobody can take it first.
  const mark = check.needsMark ? markOf(identity.publicKey) : undefined
  const { path, isFile } = ownAddress(mark ?? canonicalName(endpoint))
  const examiner = await check.examiner()
  const strangers = new Set<Channel>()
  const dismiss = (stranger: Channel): void => (strangers.delete(stranger), void stranger.stream.destroy())
  const server = createServer((socket) => {
    const channel = new Channel(socket)
    if (strangers.add(channel).size > MAX_STRANGERS) dismiss([...strangers][0])
    greetGuest(channel, path, identity, examiner).then(
      () => strangers.delete(channel) && admit(channel),
      () => dismiss(channel),
    )
  })
  try {
    // This process has the port, so a file that is there already is stale.
    if (isFile) rmSync(path, { force: true })
    const hasPermissions = !path.startsWith("\0")
    // Without `exclusive`, a cluster's worker would have its primary listen for it.
    server.listen({ path, exclusive: true, readableAll: hasPermissions, writableAll: hasPermissions })
    await once(server, "listening")
  } catch (error) {
    examiner.close?.()
    throw error
  }
  server.on("error", () => {})
  const stopMarking = mark ? keepMark(endpoint.name, mark) : undefined
  return async () => {
    server.close()
    examiner.close?.()
    strangers.forEach(dismiss)
    await stopMarking?.()
  }
}

/** The result resolves once no write is under way, which could replace the next holder's mark. */
function keepMark(path: string, mark: string): () => Promise<void> {
  let writing = writeMark(path, mark)
  const check = async (): Promise<void> => {
    if ((await readMark(path)) !== mark) await writeMark(path, mark)
  }
  const timers = MARK_CHECKS_MS.map((delayMs) =>
    setTimeout(() => void (writing = writing.then(check)), delayMs),
  )
  return () => (timers.forEach(clearTimeout), writing)
}
