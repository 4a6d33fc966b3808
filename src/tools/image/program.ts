import { createHash } from "node:crypto"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { cachePath, readCached, writeCached } from "../cache.js"
import type { Config } from "../../host/config/index.js"
import { packageRoot } from "../../host/package.js"
import { compile, MAIN_FILE } from "./compiler.js"
import { mainSource, type Target } from "./main-source.js"

const DIGEST_BYTES = 32

/** The stock firmware's bytecode. */
export function stockProgram(config: Config, target: Target): Uint8Array {
  return cachedCompile({ [MAIN_FILE]: mainSource(config, target) })
}

/** A user's program in one file, which imports the driver as "nibble-lcd/firmware". */
export function userProgram(source: string, target: Target): Uint8Array {
  const standIns = target === "vm" ? 'import "./firmware/stand-in-pins.js"\n' : ""
  return cachedCompile({
    [MAIN_FILE]: `${standIns}import "./program.js"\n`,
    "src/program.ts": source.replaceAll(/(["'])nibble-lcd\/firmware\1/g, '"./firmware/index.js"'),
  })
}

/** Compiling takes seconds, and `--sim` would pay them at every command. */
export function cachedCompile(sources: Record<string, string>): Uint8Array {
  const path = cachePath("programs", sha256(JSON.stringify([firmwareDigest(), sources])).toString("hex"))
  const cached = readCached(path)
  const bytecode = cached?.subarray(DIGEST_BYTES)
  if (cached && bytecode && sha256(bytecode).equals(cached.subarray(0, DIGEST_BYTES)))
    return Uint8Array.from(bytecode)
  const compiled = compile(sources)
  writeCached(path, Buffer.concat([sha256(compiled), compiled]))
  return compiled
}

let digest: string | undefined

/** package.json is in it for the version, and for the pinned compiler. */
function firmwareDigest(): string {
  const filesIn = (folder: string): string[] =>
    readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(folder, name))
  digest ??= sha256(
    ["package.json", ...filesIn("src/firmware"), ...filesIn("src/shared")]
      .sort()
      .map((file) => readFileSync(join(packageRoot, file), "utf8"))
      .join("\0"),
  ).toString("hex")
  return digest
}

function sha256(data: string | Uint8Array): Buffer {
  return createHash("sha256").update(data).digest()
}
