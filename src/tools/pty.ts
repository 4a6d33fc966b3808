import { spawn } from "node:child_process"
import { existsSync, lstatSync, mkdtempSync, readlinkSync, rmSync, symlinkSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { LcdError } from "../host/errors.js"
import type { Port, PortListener } from "../host/link/port.js"

/** With nobody reading the far end, output past this is dropped. */
const MAX_UNSENT_BYTES = 4096

/**
 * Makes a pseudo-terminal that other programs open as `path`, and may close and open again. Node cannot make one
 * without a compiled add-on, so socat does.
 */
export async function openPty(path: string, listener: PortListener): Promise<Port> {
  removeStaleLink(path)
  // socat would take commas and colons in `path` for options, and would delete what it finds there.
  const folder = mkdtempSync(join(tmpdir(), "nibble-lcd-"))
  const socat = spawn("socat", ["-d", "-d", "PTY,link=pty,rawer", "STDIO"], { cwd: folder })
  const exited = new Promise<void>((resolve) => socat.once("close", () => resolve()))
  socat.stdin.on("error", () => {})
  try {
    await new Promise<void>((resolve, reject) => {
      let said = ""
      socat.stderr.on("data", (text: Buffer) => {
        said = (said + text.toString()).slice(-1000)
        if (said.includes("starting data transfer loop")) resolve()
      })
      const fail = (why: string, cause?: Error): void => reject(new LcdError("missing-tool", why, { cause }))
      socat.once("error", (cause) => fail("A pseudo-terminal needs the program socat. Install it.", cause))
      void exited.then(() => fail(`socat could not make a pseudo-terminal: ${said}`))
    })
    link(readlinkSync(join(folder, "pty")), path)
  } catch (error) {
    socat.kill()
    throw error
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }

  let closing = false
  socat.stdout.on("data", (bytes: Buffer) => listener.data(bytes))
  void exited.then(() => closing || listener.lost())
  return {
    write: (bytes) => void (socat.stdin.writableLength < MAX_UNSENT_BYTES && socat.stdin.write(bytes)),
    close: async () => {
      closing = true
      rmSync(path, { force: true })
      socat.kill()
      await exited
    },
  }
}

/** A killed run leaves a dangling link. Anything else at `path` is not ours to remove. */
function removeStaleLink(path: string): void {
  if (existsSync(path)) {
    const message = `${path} exists already. Stop what made it and remove it, or name another path.`
    throw new LcdError("port-busy", message)
  }
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(path)
}

function link(target: string, path: string): void {
  try {
    symlinkSync(target, path)
  } catch (cause) {
    throw new LcdError("bad-argument", `Cannot make ${path} (${(cause as Error).message}).`, { cause })
  }
}
