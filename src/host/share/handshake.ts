import { createHmac, randomBytes, timingSafeEqual } from "node:crypto"
import { basename } from "node:path"
import { type Channel, MAX_MESSAGE } from "./channel.js"

// Each side shows that it knows the port's secret, without giving it away. The holder does so first.

interface Greeting {
  nonce: string
  proof: string
  /** The holder, for messages. */
  process: string
}

const MAX_GREETING = 1024

/** `address` is in the proof, so that nobody can pass one on from another socket. */
function prove(secret: string, ...parts: [role: string, address: string, ...nonces: string[]]): string {
  return createHmac("sha256", secret).update(JSON.stringify(parts)).digest("hex")
}

function check(proof: string, expected: string): void {
  if (!timingSafeEqual(Buffer.from(proof), Buffer.from(expected))) throw new Error("The proof is wrong.")
}

export function greetGuest(channel: Channel, secret: string, address: string, admit: () => void): void {
  const own = randomBytes(16).toString("hex")
  channel.maxMessage = MAX_GREETING
  channel.onMessage = ({ nonce }: Greeting) => {
    channel.send({ nonce: own, proof: prove(secret, "holder", address, nonce, own), process: thisProcess() })
    channel.onMessage = ({ proof }: Greeting) => {
      check(proof, prove(secret, "guest", address, nonce, own))
      channel.maxMessage = MAX_MESSAGE
      admit()
    }
  }
}

/** Resolves with the holder's name, or with undefined if the far end is no holder of this port. */
export function greetHolder(channel: Channel, secret: string, address: string): Promise<string | undefined> {
  const own = randomBytes(16).toString("hex")
  channel.send({ nonce: own })
  return new Promise((resolve) => {
    void channel.closed.then(() => resolve(undefined))
    channel.onMessage = ({ nonce, proof, process }: Greeting) => {
      check(proof, prove(secret, "holder", address, own, nonce))
      channel.send({ proof: prove(secret, "guest", address, own, nonce) })
      resolve(process)
    }
  })
}

/** Without its arguments, which may hold a password. */
export function thisProcess(): string {
  const [, script = "node", command] = process.argv
  const name = /[\\/](lcd|cli[\\/]main\.js)$/.test(script) ? `lcd ${command}` : basename(script)
  return `\`${name}\` (process ${process.pid})`
}
