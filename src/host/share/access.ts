import { randomInt, randomUUID } from "node:crypto"
import { once } from "node:events"
import { statSync } from "node:fs"
import { type AddressInfo, connect, createServer } from "node:net"
import { text } from "node:stream/consumers"
import { LcdError } from "../errors.js"
import type { Endpoint } from "../link/port.js"
import { readNumber, writeNumber } from "./stty.js"

/** How a guest shows that it could have opened the port itself. */
export interface AccessCheck {
  /** Whether the holder, too, must show that, by its mark on the port. */
  readonly needsMark: boolean
  /** The holder's side. */
  examiner(): Promise<Examiner>
  /** The guest's side. */
  answer(challenge: number): Promise<string | void>
}

export interface Examiner {
  newChallenge(): number
  accepts(challenge: number, answer: unknown): Promise<boolean>
  close?(): void
}

export function accessCheckFor({ system, name }: Endpoint): AccessCheck {
  if (process.platform === "win32") return LOCAL_USERS
  return system === "serial" && !isOpenToAll(name) ? portUsers(name) : EVERYONE
}

/** As USB ports are on macOS. On Linux such a mode is somebody's chmod, which may be undone at any time. */
function isOpenToAll(path: string): boolean {
  return process.platform === "darwin" && (modeOf(path) & 0o666) === 0o666
}

/** Leave to read a port is enough to change its settings, so these would prove nothing. */
function isReadOnlyToSome(path: string): boolean {
  const mode = modeOf(path)
  return ((mode >> 1) & ~mode & 0o022) !== 0
}

function modeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mode ?? 0
}

const EVERYONE: AccessCheck = {
  needsMark: false,
  examiner: () => Promise.resolve({ newChallenge: () => 0, accepts: () => Promise.resolve(true) }),
  answer: () => Promise.resolve(),
}

/** The guest puts a number into the port's settings. None is given out twice, so nobody gains by another's. */
function portUsers(path: string): AccessCheck {
  let next = randomInt(1, 2 ** 31)
  let reading = Promise.resolve(NaN)
  let queued: Promise<number> | undefined
  // One stty at a time, however many ask. Each gets a reading that began after it asked.
  const read = (): Promise<number> =>
    (queued ??= reading = reading.then(() => ((queued = undefined), readNumber(path))))
  const examiner: Examiner = {
    newChallenge: () => next++,
    accepts: async (challenge) => !isReadOnlyToSome(path) && (await read()) === challenge,
  }
  return {
    needsMark: true,
    examiner: () => Promise.resolve(examiner),
    async answer(challenge) {
      if (!isReadOnlyToSome(path)) return writeNumber(path, challenge)
      const why = "and is not shared while some users may read it but not write it. Give it the mode 660."
      throw new LcdError("port-busy", `${path} is in use by another program, ${why}`)
    },
  }
}

const LOOPBACK = "127.0.0.1"

/** Every local user may open a COM port, but Windows offers pipes to the network too. A guest fetches a token by loopback. */
const LOCAL_USERS: AccessCheck = {
  needsMark: false,
  async examiner() {
    const token = randomUUID()
    const server = createServer((socket) => socket.on("error", () => {}).end(token, () => socket.destroy()))
    await once(server.listen({ host: LOOPBACK, port: 0, exclusive: true }), "listening")
    server.on("error", () => {})
    const { port } = server.address() as AddressInfo
    return {
      newChallenge: () => port,
      accepts: (_, answer) => Promise.resolve(answer === token),
      close: () => server.close(),
    }
  },
  answer: (port) => text(connect(port, LOOPBACK)),
}
