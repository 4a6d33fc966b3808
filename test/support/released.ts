import { execFileSync, spawnSync } from "node:child_process"
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import { fileURLToPath, pathToFileURL } from "node:url"

/** Today's tree. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url))
const CACHE = join(ROOT, "node_modules/.cache/nibble-lcd-releases")

/** Oldest first. `tools` is the folder of that release's src/ which holds image/ and flash/. */
export const RELEASES = [release({ version: "0.1.0", commit: "96d78e9", tools: "host" })]

function release({ version, commit, tools }: { version: string; commit: string; tools: string }) {
  const isInHistory = spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: ROOT }).status === 0
  const path = (...names: string[]) => join(builtTree(commit, tools), ...names)
  const load = (file: string) => import(pathToFileURL(path("dist", file)).href)
  const library = () => load("host/index.js")
  return {
    version,
    /** Options for a test that uses this release. .ci/run fails on the reason's first words. */
    needed: { skip: !isInHistory && `needs the history of this repository, back to ${commit}` },
    /** A file of the released tree, which is built at the first call. */
    path,
    /** A module of its dist/, such as "host/link/settings.js". */
    load,
    /** A module for building or flashing, such as "image/program.js". */
    tool: (file: string) => load(`${tools}/${file}`),
    /** What "nibble-lcd" was. */
    library,
    /** What "nibble-lcd/sim" was. */
    sim: () => load("sim/index.js"),
    /** The stock firmware for the contents of a devicescript.json, as `program` of a simulated board. */
    async firmware(json: object, target: "vm" | "board"): Promise<Uint8Array> {
      const { stockProgram } = await load(`${tools}/image/program.js`)
      return stockProgram((await library()).resolveConfig(json), target)
    },
  }
}

/** Built aside and then renamed, so that test files which ask at once never see half a tree. */
function builtTree(commit: string, tools: string): string {
  const tree = join(CACHE, commit)
  if (existsSync(tree)) return tree
  mkdirSync(CACHE, { recursive: true })
  const cwd = mkdtempSync(`${tree}-`)
  try {
    const input = execFileSync("git", ["archive", commit], { cwd: ROOT, maxBuffer: Infinity })
    execFileSync("tar", ["-xf", "-"], { cwd, input })
    // It finds today's packages above it, whose types may have moved on, so it is not checked again.
    const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc")
    execFileSync(process.execPath, [tsc, "--noCheck"], { cwd, encoding: "utf8" })
    execFileSync(process.execPath, [`dist/${tools}/image/write-nibble-tree.js`], { cwd })
    renameSync(cwd, tree)
  } catch (error) {
    if (!existsSync(tree)) throw error
  } finally {
    rmSync(cwd, { recursive: true, force: true })
  }
  return tree
}
