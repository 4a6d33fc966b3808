import type * as ts from "typescript"

// DeviceScript's compiler does much of its work over again. These shortcuts halve its time, and change no bytecode.

/** Kept between builds. Other files are not, since the compiler writes its notes into their nodes. */
const declarationFiles = new Map<string, ts.SourceFile>()

/** `createProgram`, which type-checks only the files that `isChecked` names. */
export function quickProgram(
  createProgram: (options: ts.CreateProgramOptions) => ts.Program,
  options: ts.CreateProgramOptions,
  isChecked: (path: string) => boolean,
): ts.Program {
  const host = options.host!
  const parse = host.getSourceFile.bind(host)
  host.getSourceFile = (path, ...rest) => {
    const kept = declarationFiles.get(path)
    if (kept && kept.text === host.readFile(path)) return Object.assign(kept, { __ds_srcidx: undefined })
    const file = parse(path, ...rest)
    if (file?.isDeclarationFile && !isChecked(path)) declarationFiles.set(path, file)
    return file
  }
  const program = createProgram(options)
  const check = program.getSemanticDiagnostics.bind(program)
  program.getSemanticDiagnostics = () =>
    program.getSourceFiles().flatMap((file) => (isChecked(file.fileName) ? check(file) : []))
  const checker = program.getTypeChecker()
  checker.getFullyQualifiedName = memoized(checker.getFullyQualifiedName.bind(checker))
  checker.getSymbolAtLocation = memoized(checker.getSymbolAtLocation.bind(checker))
  return program
}

function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>()
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key))
    return known.get(key)!
  }
}
