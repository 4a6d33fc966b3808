import { spawn } from "node:child_process"
import { randomInt } from "node:crypto"
import { closeSync, constants, openSync } from "node:fs"

// A holder keeps a secret in the terminal settings of its port. The system shows those to exactly the users who may
// open the port, by owner, group or ACL, and from inside any sandbox. No file's permissions can say the same.

/** The line-editing characters. A port in raw mode ignores them. */
const SETTINGS = ["intr", "quit", "erase", "kill", "eof", "eol", "eol2", "susp", "werase", "lnext"]
/** Those that every stty takes and prints as themselves. Ten of them make 63 bits. */
const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!\"#$%&'()*+,./:=>?@[]_`{|}~"
const STTY_MS = 5000

export function newKey(): string {
  return SETTINGS.map(() => ALPHABET[randomInt(ALPHABET.length)]).join("")
}

export async function writeKey(path: string, key: string): Promise<void> {
  await stty(
    path,
    SETTINGS.flatMap((name, index) => [name, key[index]]),
  )
}

/** Undefined if the port has none, or may not be opened. */
export async function readKey(path: string): Promise<string | undefined> {
  const settings = await stty(path, ["-a"])
  const key = SETTINGS.map((name) => new RegExp(`\\b${name} = (\\S);`).exec(settings)?.[1]).join("")
  return key.length === SETTINGS.length ? key : undefined
}

/** Node cannot reach these settings itself. Resolves with what stty prints, which is nothing if it fails. */
function stty(path: string, args: string[]): Promise<string> {
  return new Promise<string>((resolve) => {
    const port = openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK)
    try {
      const env = { LC_ALL: "C", PATH: `/bin:/usr/bin:${process.env.PATH ?? "/bin"}` }
      const child = spawn("stty", args, { stdio: [port, "pipe", "ignore"], env })
      // It waits for the port's output to drain, which a stuck board never lets happen.
      const limit = setTimeout(() => child.kill("SIGKILL"), STTY_MS)
      let printed = ""
      child.stdout?.on("data", (text: Buffer) => (printed += text.toString()))
      child.on("error", () => {}).on("close", () => (clearTimeout(limit), resolve(printed)))
    } finally {
      closeSync(port)
    }
  }).catch(() => "")
}
