import { createHash } from "node:crypto"
import { channel } from "node:diagnostics_channel"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { cachePath, readCached, writeCached } from "../cache.js"
import { type Config, DEFAULT_MODULE, resolveConfig } from "../../host/config/index.js"
import { packageRoot } from "../../host/package.js"
import { inUsersTerms } from "../program/errors.js"
import { rememberLines } from "../program/lines.js"
import { oneFileProject, type Project } from "../program/project.js"
import { programSources } from "../program/sources.js"
import { compile, type Compiled, CompileError, MAIN_FILE } from "./compiler.js"
import { mainSource, type Target } from "./main-source.js"

const DIGEST_BYTES = 32

/** The stock firmware's bytecode. */
export function stockProgram(config: Config, target: Target): Uint8Array {
  return cachedCompile({ [MAIN_FILE]: mainSource(config, target) })
}

/**
 * A user's program, which imports the driver as "nibble-lcd/firmware". A string is a program in one file. Its lines are
 * remembered, for whoever later reads its exceptions in a board's log.
 */
export function userProgram(
  program: Project | string,
  target: Target,
  config = resolveConfig({ module: DEFAULT_MODULE }),
): Uint8Array {
  const project = typeof program === "string" ? oneFileProject(program) : program
  try {
    const { bytecode, lines } = compileOnce(programSources(project, config, target))
    rememberLines(sha256(bytecode).toString("hex"), lines, project)
    return bytecode
  } catch (error) {
    throw error instanceof CompileError ? inUsersTerms(error, project) : error
  }
}

export function cachedCompile(sources: Record<string, string>): Uint8Array {
  return compileOnce(sources).bytecode
}

/** Compiling takes seconds, and `--sim` would pay them at every command. */
function compileOnce(sources: Record<string, string>): Compiled {
  const path = cachePath("compiled", sha256(JSON.stringify([firmwareDigest(), sources])).toString("hex"))
  // A listener may fill the cache, as the tests do from one compiler that they share.
  channel("nibble-lcd:compile").publish({ path, sources })
  const cached = readCached(path)
  const contents = cached?.subarray(DIGEST_BYTES)
  if (cached && contents && sha256(contents).equals(cached.subarray(0, DIGEST_BYTES))) {
    const [bytecode, lines] = JSON.parse(contents.toString()) as [string, Compiled["lines"]]
    return { bytecode: Uint8Array.from(Buffer.from(bytecode, "base64")), lines }
  }
  const compiled = compile(sources)
  const json = Buffer.from(
    JSON.stringify([Buffer.from(compiled.bytecode).toString("base64"), compiled.lines]),
  )
  writeCached(path, Buffer.concat([sha256(json), json]))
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
