import { createHash } from "node:crypto"
import { readdir } from "node:fs/promises"

/** Node versions differ in whether they pad an abstract name, unless it fills the whole field. */
const ABSTRACT_NAME_BYTES = 108
/** Not os.tmpdir(), which differs from user to user. */
const FOLDER = "/tmp"

/** `portId` is the mark on the port, or else its name. */
function nameFor(portId: string): string {
  return `nibble-lcd-${createHash("sha256").update(portId).digest("hex").slice(0, 32)}`
}

/** Where this process listens. Pipes and Linux's abstract sockets are not files, and vanish with their process. */
export function ownAddress(portId: string): { path: string; isFile: boolean } {
  const name = nameFor(portId)
  if (process.platform === "win32") return { path: `\\\\.\\pipe\\${name}`, isFile: false }
  if (process.platform === "linux")
    return { path: `\0${name}`.padEnd(ABSTRACT_NAME_BYTES, "-"), isFile: false }
  // A file for each user, since nobody may remove the one that another user's killed process has left.
  return { path: `${FOLDER}/${name}-${process.getuid!()}`, isFile: true }
}

/** Where a holder may be listening. */
export async function holderAddresses(portId: string): Promise<string[]> {
  const { path, isFile } = ownAddress(portId)
  if (!isFile) return [path]
  const prefix = nameFor(portId)
  const names = await readdir(FOLDER).catch(() => [])
  return names.filter((name) => name.startsWith(prefix)).map((name) => `${FOLDER}/${name}`)
}
