import { createHash } from "node:crypto"
import { readFileSync, rmSync, statSync } from "node:fs"
import { posix } from "node:path"
import { cachePath, readCached, writeCached } from "../cache.js"
import type { BoardProfile } from "../../host/config/types.js"
import { LcdError } from "../../host/errors.js"
import { cannotRead } from "../files.js"
import { checkRuntime, faultInRuntime } from "./bundle.js"
import { toolchain } from "./compiler.js"

const GITHUB = "https://github.com"
const RUNTIME_RELEASE = "v2.16.1"
const LATEST = "latest"
/** A runtime is under 2 MB. */
const MAX_RUNTIME_BYTES = 16 * 1024 * 1024
const DOWNLOAD_MS = 300_000

export interface Runtime {
  bytes: Uint8Array
  /** The file that holds it. */
  path: string
}

export interface RuntimeOptions {
  /** In place of the pinned release. */
  file?: string
  onDownload?: (url: string) => void
  /** In place of https://github.com. */
  origin?: string
}

interface Asset {
  name: string
  /** Where upstream publishes it. */
  url: string
  /** Where it is kept here. */
  path: string
}

/** A release's file for a board. */
export function runtimeAsset(board: BoardProfile, release = RUNTIME_RELEASE, origin = GITHUB): Asset {
  const latest = toolchain().resolveBuildConfig().boards[board.id].$fwUrl.replace(GITHUB, origin)
  const name = posix.basename(latest)
  const url = release === LATEST ? latest : latest.replace("latest/download", `download/${release}`)
  return { name, url, path: cachePath("runtimes", release, name) }
}

/** The DeviceScript runtime for a board: from the named file, else from the cache, else downloaded. */
export async function loadRuntime(board: BoardProfile, options: RuntimeOptions = {}): Promise<Runtime> {
  if (options.file !== undefined) return { bytes: readRuntime(options.file), path: options.file }
  // The pinned release may lack a board's file. DeviceScript's own tools take the latest.
  const [pinned, latest] = [RUNTIME_RELEASE, LATEST].map((name) => runtimeAsset(board, name, options.origin))
  for (const { path } of [pinned, latest]) {
    const bytes = readKept(path)
    if (bytes && !faultInRuntime(board, bytes)) return { bytes, path }
  }

  const mirror = process.env.NIBBLE_LCD_RUNTIME_MIRROR?.replace(/\/+$/, "")
  const sources = mirror ? [{ ...pinned, url: `${mirror}/${pinned.name}` }] : [pinned, latest]
  const supply = `name it with --runtime, or save it as\n  ${pinned.path}`
  for (const { url, path } of sources) {
    options.onDownload?.(url)
    try {
      const bytes = await download(url)
      if (!bytes) continue
      // A network's sign-in page must not be cached as the runtime.
      checkRuntime(board, bytes, "what came")
      writeCached(digestPath(path), sha256(bytes))
      writeCached(path, bytes)
      return { bytes, path }
    } catch (cause) {
      throw new LcdError(
        "build-failed",
        `Cannot download the runtime from ${url} (${reasonOf(cause as Error)}).\n` +
          `Get ${pinned.name} from\n  ${pinned.url}\nand ${supply}`,
        { cause },
      )
    }
  }
  const where = mirror ? `The mirror ${mirror}` : `Release ${RUNTIME_RELEASE}, like the latest,`
  throw new LcdError(
    "build-failed",
    `${where} has no ${pinned.name} (HTTP status 404). Look for it in a 2.16 release at\n` +
      `  ${pinned.url.replace(/\/download\/.*/, "")}\nor build it from that repository's source. Then ${supply}`,
  )
}

/** A UF2 has no checksum, so a download's is kept beside it. A file that someone saved there by hand has none. */
function readKept(path: string): Buffer | undefined {
  const [bytes, digest] = [path, digestPath(path)].map(readCached)
  if (bytes && (!digest || digest.equals(sha256(bytes)))) return bytes
  try {
    // Left there, the checksum would also refuse the next file that is saved by hand.
    if (digest) for (const file of [path, digestPath(path)]) rmSync(file, { force: true })
  } catch {
    // A cache that cannot be written is only read.
  }
  return undefined
}

function digestPath(path: string): string {
  return `${path}.sha256`
}

function sha256(bytes: Uint8Array): Buffer {
  return Buffer.from(createHash("sha256").update(bytes).digest("hex"))
}

function readRuntime(file: string): Uint8Array {
  try {
    const stats = statSync(file)
    if (!stats.isFile()) throw new Error("it is not a file")
    if (stats.size > MAX_RUNTIME_BYTES) throw new Error("it is too large for a runtime")
    return readFileSync(file)
  } catch (cause) {
    throw cannotRead(file, cause)
  }
}

/** Undefined if the server has no such file. */
async function download(url: string): Promise<Uint8Array | undefined> {
  const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_MS) })
  if (!response.ok || !response.body) {
    await response.body?.cancel()
    if (response.status === 404) return undefined
    throw new Error(`HTTP status ${response.status}`)
  }
  const chunks: Uint8Array[] = []
  let length = 0
  for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
    if ((length += chunk.length) > MAX_RUNTIME_BYTES) throw new Error("what came is too large for a runtime")
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** fetch says only "fetch failed", and keeps the system's words in the cause. */
function reasonOf(error: Error): string {
  return ((error.cause as Error | undefined)?.message || error.message).replace(/\.$/, "")
}
