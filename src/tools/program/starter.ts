import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs"
import { dirname, join, relative, sep } from "node:path"
import type { Config } from "../../host/config/index.js"
import { packageRoot } from "../../host/package.js"
import { readNamedFile, writing } from "../files.js"
import { toolchain } from "../image/compiler.js"

export const STARTER_FILE = "src/main.ts"

/** Copies of the packages that a program imports, for an editor. They are not on npm, and npm would prune them. */
const TYPES_FOLDER = ".devicescript/types"

/**
 * Writes a first program, and what an editor needs to complete and check it. It never replaces a user's own file.
 * Returns a line about each.
 */
export function saveStarterProgram(program: string, folder: string, config: Config): string[] {
  const programFolder = dirname(program)
  const toTypes = relative(programFolder, join(folder, TYPES_FOLDER)).replaceAll(sep, "/")
  for (const [name, text] of Object.entries(typeFiles())) save(join(folder, TYPES_FOLDER, name), text)
  save(join(folder, TYPES_FOLDER, ".gitignore"), "*\n")
  const own = { [program]: starterSource(config), [join(programFolder, "tsconfig.json")]: tsconfig(toTypes) }
  return Object.entries(own).map(([path, text]) => {
    if (existsSync(path)) return `Kept ${path}.`
    save(path, text)
    return `Wrote ${path}.`
  })
}

function starterSource({ module }: Config): string {
  const count = "`${++seconds}`"
  const place = module.rows > 1 ? "1, 0" : `0, ${Math.max(module.columns - 4, 0)}`
  return `import { startLcd } from "nibble-lcd/firmware"

// The module and its pins come from devicescript.json.
const { lcd } = await startLcd()
await lcd.show("Hello")
console.log("Started")

let seconds = 0
setInterval(async () => {
  await lcd.write(${place}, ${count})
}, 1000)
`
}

/** The checks are those of DeviceScript's compiler, so that an editor shows the errors that a build would. */
function tsconfig(toTypes: string): string {
  const compilerOptions = {
    target: "es2022",
    module: "es2022",
    moduleResolution: "node",
    moduleDetection: "force",
    lib: [],
    types: [],
    strict: true,
    strictNullChecks: false,
    noImplicitReturns: true,
    noImplicitOverride: true,
    noFallthroughCasesInSwitch: true,
    noPropertyAccessFromIndexSignature: true,
    skipLibCheck: true,
    noEmit: true,
    paths: {
      "@devicescript/*": [`./${toTypes}/@devicescript/*/src/index.ts`],
      "nibble-lcd/firmware": [`./${toTypes}/nibble-lcd/firmware/index.ts`],
    },
  }
  const include = ["**/*.ts", `${toTypes}/@devicescript/core/src/*.d.ts`]
  return `${JSON.stringify({ compilerOptions, include }, null, 2)}\n`
}

function typeFiles(): Record<string, string> {
  const tools = toolchain()
  const files: Record<string, string> = {}
  // They pass only under the compiler's own TypeScript, and an editor has a newer one.
  const add = (name: string, text: string): void => {
    if (name.endsWith(".ts")) files[name] = `// @ts-nocheck\n${text}`
  }
  for (const [name, text] of Object.entries(tools.preludeFiles(tools.resolveBuildConfig())))
    add(name.replace("node_modules/", ""), text)
  for (const folder of ["firmware", "shared"]) {
    for (const name of readdirSync(join(packageRoot, "src", folder), { recursive: true, encoding: "utf8" })) {
      if (name.endsWith(".ts"))
        add(
          join("nibble-lcd", folder, name),
          readNamedFile(join(packageRoot, "src", folder, name)).toString(),
        )
    }
  }
  return files
}

function save(path: string, text: string): void {
  writing(path, () => {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
  })
}
