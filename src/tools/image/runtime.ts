import { readFileSync, statSync } from "node:fs"
import { posix } from "node:path"
import { cachePath, readCached, writeCached } from "../cache.js"
import type { BoardProfile } from "../../host/config/types.js"
import { LcdError } from "../../host/errors.js"
import { cannotRead } from "../files.js"
import { checkRuntime, faultInRuntime } from "./bundle.js"
import { toolchain } from "./compiler.js"

const RUNTIME_RELEASE = "v2.16.1"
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
}

/** The pinned release's file for a board: its name, where upstream publishes it, and where it is kept here. */
export function runtimeAsset(board: BoardProfile): { name: string; url: string; path: string } {
  const { $fwUrl } = toolchain().resolveBuildConfig().boards[board.id]
  const name = posix.basename($fwUrl)
  const url = $fwUrl.replace("latest/download", `download/${RUNTIME_RELEASE}`)
  return { name, url, path: cachePath("runtimes", RUNTIME_RELEASE, name) }
}

/** The DeviceScript runtime for a board: from the named file, else from the cache, else downloaded. */
export async function loadRuntime(board: BoardProfile, options: RuntimeOptions = {}): Promise<Runtime> {
  if (options.file !== undefined) return { bytes: readRuntime(options.file), path: options.file }
  const { name, url, path } = runtimeAsset(board)
  const cached = readCached(path)
  if (cached && !faultInRuntime(board, cached)) return { bytes: cached, path }

  const mirror = process.env.NIBBLE_LCD_RUNTIME_MIRROR
  const source = mirror ? `${mirror.replace(/\/+$/, "")}/${name}` : url
  options.onDownload?.(source)
  try {
    const bytes = await download(source)
    // A network's sign-in page must not be cached as the runtime.
    checkRuntime(board, bytes, "what came")
    writeCached(path, bytes)
    return { bytes, path }
  } catch (cause) {
    throw new LcdError(
      "build-failed",
      `Cannot download the runtime from ${source} (${reasonOf(cause as Error)}).\n` +
        `Get ${name} from\n  ${url}\nand name it with --runtime, or save it as\n  ${path}`,
      { cause },
    )
  }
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

async function download(url: string): Promise<Uint8Array> {
  const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_MS) })
  if (!response.ok || !response.body) {
    await response.body?.cancel()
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
