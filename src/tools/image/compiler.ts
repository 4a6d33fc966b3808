import { readFileSync } from "node:fs"
import { join } from "node:path"
import type * as ts from "typescript"
import { LcdError } from "../../host/errors.js"
import { packageRoot, packageVersion } from "../../host/package.js"
import { bundledModule } from "./cli-bundle.js"
import { quickProgram } from "./shortcuts.js"

export interface Uf2File {
  fromBlocks: { targetAddr: number; payloadSize: number; familyId?: number }[]
  readBytes(address: number, length: number): Uint8Array | null
  writeBytes(address: number, bytes: ArrayLike<number>): void
  serialize(): Uint8Array
}

export interface BuildConfig {
  boards: Record<string, { archId: string; productId: string; devName: string; $fwUrl: string }>
  archs: Record<
    string,
    { dcfgOffset: string; fstorOffset: string; fstorPages: number; binFlashOffset?: string | number }
  >
}

interface DebugInfo {
  functions: { startpc: number; size: number }[]
}

interface SourceMap {
  resolvePc(pc: number): [position: number, length: number]
  resolvePos(position: number): { line: number; src: { path: string } } | null
}

export interface Diagnostic {
  filename: string
  line: number
  column: number
  /** As `tsc` prints it. */
  formatted: string
}

interface Toolchain {
  /** The copy of TypeScript that the compiler uses. */
  typescript: typeof ts
  resolveBuildConfig(local?: { hwInfo: Record<string, string> }): BuildConfig
  compileWithHost(main: string, host: object): { success: boolean; binary: Uint8Array; dbg: DebugInfo }
  SrcMapResolver: { from(debugInfo: DebugInfo): SourceMap }
  pinsInfo(arch: object, board: object): { infos: { silkLabel: string; commonLabel: string; gpio: number }[] }
  preludeFiles(config?: BuildConfig): Record<string, string>
  decodeDcfg(bytes: Uint8Array): { settings: Record<string, unknown>; errors: string[] }
  UF2File: {
    new (familyId?: number): Uf2File
    isUF2(bytes: Uint8Array): boolean
    fromFile(bytes: Uint8Array): Uf2File
  }
}

let loaded: Toolchain | undefined

/** The compiler package of @devicescript/cli. */
export function toolchain(): Toolchain {
  const exportTypeScript = "module2.exports.typescript = require_typescript()"
  return (loaded ??= bundledModule<Toolchain>("devicescript_compiler_node", [], exportTypeScript)())
}

export const MAIN_FILE = "src/main.ts"

/** Where a user's files are, among the sources. */
export const PROJECT_FOLDER = "project/"

/** The runtime's program counter has 16 bits. */
const MAX_CODE_BYTES = 0x10000

/** From this offset in a function on, the code comes from this line. No file means that it is not the user's. */
export type LineEntry = [pc: number, file?: string, line?: number]

export interface Compiled {
  bytecode: Uint8Array
  /** By function number, for the functions that have some of the user's code. */
  lines: Record<number, LineEntry[]>
}

export class CompileError extends LcdError {
  constructor(readonly diagnostics: Diagnostic[]) {
    const list = diagnostics.map(({ formatted }) => formatted).join("\n")
    super("build-failed", `The firmware does not compile:\n${list}`)
  }
}

/** Compiles MAIN_FILE in memory. `sources` lie over the package's own files, by their paths from its root. */
export function compile(sources: Record<string, string>): Compiled {
  const { binary, dbg } = runCompiler(sources)
  const codeBytes = Math.max(...dbg.functions.map(({ startpc, size }) => startpc + size))
  if (codeBytes >= MAX_CODE_BYTES) {
    throw new LcdError(
      "build-failed",
      `The program is too large: it has ${codeBytes} bytes of code, with the driver and the libraries that it uses, ` +
        `and DeviceScript runs at most ${MAX_CODE_BYTES - 1} on any board. Leave something out, or keep data in ` +
        "strings and hex literals, which do not count.",
    )
  }
  const hasProject = Object.keys(sources).some((path) => path.startsWith(PROJECT_FOLDER))
  return { bytecode: binary, lines: hasProject ? lineTable(dbg) : {} }
}

function runCompiler(sources: Record<string, string>): { binary: Uint8Array; dbg: DebugInfo } {
  const tools = toolchain()
  const config = tools.resolveBuildConfig({ hwInfo: { "@name": "nibble-lcd", "@version": packageVersion } })
  const diagnostics: Diagnostic[] = []
  const { createProgram } = tools.typescript
  // `npm run typecheck` covers the package's own files.
  tools.typescript.createProgram = ((options: ts.CreateProgramOptions) =>
    quickProgram(createProgram, options, (path) => path in sources)) as typeof createProgram
  try {
    const result = tools.compileWithHost(MAIN_FILE, {
      read: (path: string): string => {
        if (path in sources) return sources[path]
        if (!path.startsWith("src/")) throw new Error(`${path} is outside the firmware`)
        return readFileSync(join(packageRoot, path), "utf8")
      },
      resolvePath: (path: string): string => path,
      write: (): void => {},
      log: (): void => {},
      verifyBytecode: (): void => {},
      isBasicOutput: (): boolean => true,
      error: ({ filename, line, column, formatted }: Diagnostic): number =>
        diagnostics.push({ filename, line, column, formatted }),
      getConfig: (): BuildConfig => config,
    })
    if (result.success) return result
  } catch (error) {
    // The compiler goes on after an error in the source, and can then trip over its consequences.
    if (diagnostics.length === 0)
      throw new LcdError("build-failed", `DeviceScript's compiler failed: ${String(error)}`, { cause: error })
  } finally {
    tools.typescript.createProgram = createProgram
  }
  throw new CompileError(diagnostics)
}

function lineTable(debugInfo: DebugInfo): Compiled["lines"] {
  const map = toolchain().SrcMapResolver.from(debugInfo)
  const table: Compiled["lines"] = {}
  debugInfo.functions.forEach(({ startpc, size }, index) => {
    const entries: LineEntry[] = [[0]]
    for (let pc = 0; pc < size; pc++) {
      const place = map.resolvePos(map.resolvePc(startpc + pc)[0])
      const entry: LineEntry = place?.src.path.startsWith(PROJECT_FOLDER)
        ? [pc, place.src.path, place.line]
        : [pc]
      const [, file, line] = entries.at(-1)!
      if (entry[1] !== file || entry[2] !== line) entries.push(entry)
    }
    if (entries.length > 1) table[index] = entries
  })
  return table
}
