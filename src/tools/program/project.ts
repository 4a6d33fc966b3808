import { statSync } from "node:fs"
import { basename, dirname, join, relative, resolve, sep } from "node:path"
import type * as ts from "typescript"
import { LcdError } from "../../host/errors.js"
import { readNamedFile } from "../files.js"
import { PROJECT_FOLDER, toolchain } from "../image/compiler.js"

export interface ProjectFile {
  /** On disk. */
  path: string
  /** What the compiler calls it. It does not depend on where the project is, so a copy needs no new build. */
  name: string
  text: string
}

/** A program's own files, the first of which is the one that was named. */
export type Project = ProjectFile[]

/** These come with the compiler and with this package, whatever a project's node_modules holds. */
const BUILT_IN = /^(@devicescript\/|@dsboard\/|nibble-lcd\/firmware$)/

export function oneFileProject(text: string): Project {
  return [{ path: resolve("program.ts"), name: `${PROJECT_FOLDER}program.ts`, text }]
}

/** Reads `file` and all that it imports. `onLookup` hears of every path that matters, also of those that do not exist. */
export function readProject(file: string, onLookup: (path: string) => void = () => {}): Project {
  const { typescript } = toolchain()
  const entry = resolve(file)
  onLookup(entry)
  const texts = new Map([[entry, readNamedFile(file).toString()]])
  const read = (path: string): string => {
    if (!texts.has(resolve(path))) texts.set(resolve(path), readNamedFile(path).toString())
    return texts.get(resolve(path))!
  }
  const host: ts.ModuleResolutionHost = {
    fileExists: (path) => (onLookup(resolve(path)), isFile(path)),
    readFile: read,
  }
  // Node's resolution, as in DeviceScript's compiler, which has no use for a package's declarations.
  const options = { moduleResolution: 2, noDtsResolution: true, jsx: typescript.JsxEmit.Preserve }
  // The loop also reaches the files that it adds.
  for (const [path, text] of texts) {
    if (basename(path) === "package.json") continue
    for (const { fileName, pos } of typescript.preProcessFile(text).importedFiles) {
      if (BUILT_IN.test(fileName)) continue
      const found = typescript.resolveModuleName(fileName, path, options, host).resolvedModule
        ?.resolvedFileName
      const problem = importProblem(fileName, found)
      if (!problem) read(found!)
      else {
        const place = `${shownPath(path)}:${text.slice(0, pos).split("\n").length}`
        throw new LcdError("bad-input", `The program does not compile:\n${place}: ${problem}`)
      }
    }
  }
  const root = commonFolder([...texts.keys()])
  return [...texts].map(([path, text]) => {
    const name = PROJECT_FOLDER + relative(root, path).replaceAll(sep, "/")
    return { path, name: path !== entry || /\.tsx?$/.test(name) ? name : `${name}.ts`, text }
  })
}

function importProblem(specifier: string, found: string | undefined): string | undefined {
  if (specifier === "nibble-lcd")
    return '"nibble-lcd" is for Node. A program on the board imports "nibble-lcd/firmware".'
  if (found && /\.tsx?$/.test(found)) return undefined
  if (found) return `"${specifier}" is JavaScript, and DeviceScript compiles only TypeScript.`
  if (specifier.startsWith(".")) return `There is no file "${specifier}" to import.`
  return `"${specifier}" is not in node_modules. A board can run only DeviceScript packages, and none of Node's.`
}

/** As short as the current folder allows. */
export function shownPath(path: string): string {
  const fromHere = relative(".", path)
  return fromHere.startsWith("..") ? path : fromHere
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** Never node_modules itself, since packages find each other by that name. */
function commonFolder(paths: string[]): string {
  let folder = dirname(paths[0])
  const isTooDeep = (): boolean =>
    basename(folder) === "node_modules" || paths.some((path) => !path.startsWith(join(folder, sep)))
  while (isTooDeep() && folder !== dirname(folder)) folder = dirname(folder)
  return folder
}
