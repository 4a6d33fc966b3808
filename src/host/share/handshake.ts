import { generateKeyPairSync, type KeyObject, randomInt, randomUUID, sign, verify } from "node:crypto"
import { basename } from "node:path"
import { setTimeout } from "node:timers/promises"
import type { AccessCheck, Examiner } from "./access.js"
import { type Channel, MAX_MESSAGE } from "./channel.js"
import { markOf } from "./stty.js"

// The holder signs the guest's nonce with the key whose hash is on the port. Then the guest meets a challenge.

/** One for each time that a port is opened. */
export interface Identity {
  publicKey: Uint8Array
  privateKey: KeyObject
}

interface Greeting {
  publicKey: Uint8Array
  signature: Uint8Array
  challenge: number
  /** The holder, for messages. */
  process: string
}

const KEY_FORMAT = { type: "spki", format: "der" } as const
const MAX_GREETING = 1024
/** Guests that come together overwrite each other's answers, and try again after a random pause. */
const MAX_ANSWERS = 40
const PAUSE_STEP_MS = 15

export function newIdentity(): Identity {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519")
  return { publicKey: publicKey.export(KEY_FORMAT), privateKey }
}

/** With the address in it, nobody can pass a signature on from another socket. */
function signed(address: string, nonce: string): Buffer {
  return Buffer.from(JSON.stringify([address, nonce]))
}

/** Rejects unless the far end may use the port. */
export async function greetGuest(
  channel: Channel,
  address: string,
  { publicKey, privateKey }: Identity,
  examiner: Examiner,
): Promise<void> {
  channel.maxMessage = MAX_GREETING
  const { nonce } = await channel.next<{ nonce: string }>()
  const challenge = examiner.newChallenge()
  const signature = sign(null, signed(address, nonce), privateKey)
  channel.send({ publicKey, signature, challenge, process: thisProcess() } satisfies Greeting)
  for (let answers = 0; answers < MAX_ANSWERS; answers++) {
    const { answer } = await channel.next<{ answer: unknown }>()
    const isAdmitted = await examiner.accepts(challenge, answer)
    channel.send({ isAdmitted })
    if (isAdmitted) return void (channel.maxMessage = MAX_MESSAGE)
  }
  throw new Error("The challenge was not met.")
}

/** Resolves with the holder's name. Rejects if the far end is not the one whose `mark` is on the port. */
export async function greetHolder(
  channel: Channel,
  address: string,
  check: AccessCheck,
  mark: string | undefined,
): Promise<string> {
  const nonce = randomUUID()
  channel.send({ nonce })
  const { publicKey, signature, challenge, process } = await channel.next<Greeting>()
  const key = { key: Buffer.from(publicKey), ...KEY_FORMAT }
  if (
    check.needsMark &&
    !(markOf(publicKey) === mark && verify(null, signed(address, nonce), key, signature))
  ) {
    throw new Error("This is not the port's holder.")
  }
  for (let answers = 1; ; answers++) {
    channel.send({ answer: await check.answer(challenge) })
    if ((await channel.next<{ isAdmitted: boolean }>()).isAdmitted) return process
    await setTimeout(randomInt(PAUSE_STEP_MS * 2 ** Math.min(answers, 5)))
  }
}

/** Without its arguments, which may hold a password. */
export function thisProcess(): string {
  const [, script = "node", command] = process.argv
  const name = /[\\/](lcd|cli[\\/]main\.js)$/.test(script) ? `lcd ${command}` : basename(script)
  return `\`${name}\` (process ${process.pid})`
}
