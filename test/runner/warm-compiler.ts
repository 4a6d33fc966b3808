import type * as ts from "typescript"
import { MAIN_FILE, toolchain } from "../../src/tools/image/compiler.js"

/** What DeviceScript's compiler writes into TypeScript's nodes and symbols. It holds for one program only. */
const NOTES = ["__ds_cell", "__ds_const_val", "__ds_folded", "__ds_srcidx"]
const KEPT_CHECKERS = 8

const typescript = toolchain().typescript as typeof ts & {
  bindSourceFile(file: ts.SourceFile, options: ts.CompilerOptions): void
  objectAllocator: Record<string, () => { prototype: object }>
}

/** By name, then by node or symbol. */
const notes = new Map(NOTES.map((name) => [name, new Map<object, unknown>()]))
/** By path and text. */
const files = new Map<string, ts.SourceFile>()
const fileNumbers = new WeakMap<ts.SourceFile, number>()
/** By the files that they know, the least recently used first. */
const checkers = new Map<string, ts.TypeChecker>()

/**
 * For a process that compiles many programs: from now on, parsed files and the type checker's answers are kept between
 * them. The bytecode is the same as from a fresh compiler, which warm-compiler.test.ts checks.
 */
export function keepCompilerWarm(): void {
  keepNotesApart()
  const { createProgram } = typescript
  typescript.createProgram = ((options: ts.CreateProgramOptions) => {
    for (const values of notes.values()) values.clear()
    keepParsedFiles(options.host!)
    const program = createProgram(options)
    // A view of it, since shortcuts.ts replaces methods.
    const checker = Object.create(checkerFor(program))
    return Object.assign(program, { getTypeChecker: () => checker })
  }) as typeof createProgram
}

function keepNotesApart(): void {
  for (const kind of ["Node", "Token", "Identifier", "SourceFile", "Symbol"]) {
    const { prototype } = typescript.objectAllocator[`get${kind}Constructor`]()
    for (const [name, values] of notes) {
      Object.defineProperty(prototype, name, {
        get() {
          return values.get(this)
        },
        set(value) {
          values.set(this, value)
        },
      })
    }
  }
}

function keepParsedFiles(host: ts.CompilerHost): void {
  // Past shortcuts.ts, which keeps declaration files in the same way.
  const parse = Object.getPrototypeOf(host).getSourceFile.bind(host)
  host.getSourceFile = (path, ...rest) => {
    if (path === MAIN_FILE) return parse(path, ...rest)
    const key = `${path}\0${host.readFile(path)}`
    if (!files.has(key)) {
      const file = parse(path, ...rest)
      files.set(key, file)
      if (file) fileNumbers.set(file, files.size)
    }
    return files.get(key)
  }
}

/** Nothing imports the main file, so a checker that knows all the others can answer for a new one. */
function checkerFor(program: ts.Program): ts.TypeChecker {
  const key = program
    .getSourceFiles()
    .map((file) => fileNumbers.get(file))
    .join()
  const checker = checkers.get(key) ?? remembering(program.getTypeChecker())
  typescript.bindSourceFile(program.getSourceFile(MAIN_FILE)!, program.getCompilerOptions())
  checkers.delete(key)
  checkers.set(key, checker)
  if (checkers.size > KEPT_CHECKERS) checkers.delete(checkers.keys().next().value!)
  return checker
}

function remembering(checker: ts.TypeChecker): ts.TypeChecker {
  const view = Object.create(checker)
  for (const method of ["getTypeAtLocation", "getSymbolAtLocation", "getFullyQualifiedName"]) {
    const known = new Map()
    view[method] = (key: object) => (known.has(key) ? known : known.set(key, checker[method](key))).get(key)
  }
  return view
}
