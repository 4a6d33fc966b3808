import { execFile } from "node:child_process"
import { createHash } from "node:crypto"

// A serial port's terminal settings serve as a notice board. The system lets exactly those change them who may open
// the port, by owner, group or ACL, and from inside any sandbox. No file's permissions can say the same.
// Nothing here is a secret: every user can see the arguments of a running stty.

/** The line-editing characters. A port in raw mode ignores them. */
const MARK_SETTINGS = "intr quit erase kill eof eol eol2 start stop susp werase lnext".split(" ")
/** Those that every stty takes and prints as themselves. Twelve of them make 75 bits. */
const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!\"#$%&'()*+,./:=>?@[]_`{|}~"
const STTY_MS = 5000

/** A hash that fits the settings. */
export function markOf(publicKey: Uint8Array): string {
  const hash = createHash("sha256").update(publicKey).digest()
  return MARK_SETTINGS.map((_, index) => ALPHABET[hash.readUInt16LE(2 * index) % ALPHABET.length]).join("")
}

/** It also wipes the number that an earlier holder's guest has left. */
export async function writeMark(path: string, mark: string): Promise<void> {
  await stty(path, [...MARK_SETTINGS.flatMap((name, index) => [name, mark[index]]), ...windowSize(0)])
}

/** Undefined if the port has none, or may not be opened. */
export async function readMark(path: string): Promise<string | undefined> {
  const settings = await stty(path, ["-a"])
  const mark = MARK_SETTINGS.map((name) => new RegExp(`\\b${name} = (\\S);`).exec(settings)?.[1]).join("")
  return mark.length === MARK_SETTINGS.length ? mark : undefined
}

/** 32 bits, kept as the window size, which means nothing to a serial port. */
export async function writeNumber(path: string, value: number): Promise<void> {
  await stty(path, windowSize(value))
}

/** NaN if it cannot be read. */
export async function readNumber(path: string): Promise<number> {
  const [rows, columns] = (await stty(path, ["size"])).split(" ").map(Number)
  return rows * 0x10000 + columns
}

function windowSize(value: number): string[] {
  return ["rows", String(value >>> 16), "columns", String(value & 0xffff)]
}

/** Node cannot reach these settings itself. Resolves with what stty prints, which is nothing if it fails. */
function stty(path: string, args: string[]): Promise<string> {
  // Not through standard input: the stty of Ubuntu 25.10 ignores that, and would change the user's own terminal.
  const device = [process.platform === "linux" ? "-F" : "-f", path]
  const env = { LC_ALL: "C", PATH: `/bin:/usr/bin:${process.env.PATH ?? "/bin"}` }
  return new Promise<string>((resolve) => {
    const child = execFile("stty", [...device, ...args], { env }, (_, printed) => {
      clearTimeout(limit)
      resolve(printed)
    })
    // It waits for the port's output to drain, which a stuck board never lets happen.
    const limit = setTimeout(() => child.kill("SIGKILL"), STTY_MS)
  }).catch(() => "")
}
