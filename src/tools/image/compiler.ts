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

interface Toolchain {
  /** The copy of TypeScript that the compiler uses. */
  typescript: typeof ts
  resolveBuildConfig(local?: { hwInfo: Record<string, string> }): BuildConfig
  compileWithHost(main: string, host: object): { success: boolean; binary: Uint8Array }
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

/**
 * Compiles MAIN_FILE to bytecode, in memory. `sources` lie over the package's own files, by their paths from its root.
 */
export function compile(sources: Record<string, string>): Uint8Array {
  const tools = toolchain()
  const config = tools.resolveBuildConfig({ hwInfo: { "@name": "nibble-lcd", "@version": packageVersion } })
  const errors: string[] = []
  const { createProgram } = tools.typescript
  // `npm run typecheck` covers the package's own files.
  tools.typescript.createProgram = ((options: ts.CreateProgramOptions) =>
    quickProgram(createProgram, options, (path) => path in sources)) as typeof createProgram
  const result = tools.compileWithHost(MAIN_FILE, {
    read: (path: string): string => {
      if (!path.startsWith("src/")) throw new Error(`${path} is outside the firmware`)
      return sources[path] ?? readFileSync(join(packageRoot, path), "utf8")
    },
    resolvePath: (path: string): string => path,
    write: (): void => {},
    log: (): void => {},
    verifyBytecode: (): void => {},
    isBasicOutput: (): boolean => true,
    error: ({ formatted }: { formatted: string }): number => errors.push(formatted),
    getConfig: (): BuildConfig => config,
  })
  tools.typescript.createProgram = createProgram
  if (result.success) return result.binary
  throw new LcdError("build-failed", `The firmware does not compile:\n${errors.join("\n")}`)
}
