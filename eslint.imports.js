// eslint-plugin-import-x's no-cycle skips `import type`, and ESLint's no-restricted-imports skips `import()`.
// TypeScript's own scanner finds both.
import { existsSync, readFileSync, statSync } from "node:fs"
import { join, posix, relative, sep } from "node:path"
import { fileURLToPath, URL } from "node:url"
import ts from "typescript"

const SRC = fileURLToPath(new URL("src", import.meta.url))

/** What each folder of src/ may import besides itself. docs/architecture.md says why. */
const MAY_IMPORT = {
  cli: ["sim/", "bridges/", "tools/", "host/", "shared/"],
  sim: ["tools/", "host/", "shared/"],
  bridges: ["host/index.ts", "tools/pty.ts"],
  tools: ["host/", "shared/"],
  host: ["shared/"],
  firmware: ["shared/"],
  shared: [],
}

export const importRules = {
  layers: ruleForEachImport((file, target) => {
    const [layer] = file.split("/")
    const allowed = [`${layer}/`, ...(MAY_IMPORT[layer] ?? [])]
    if (allowed.some((start) => target.startsWith(start))) return undefined
    return `src/${layer} may import only ${allowed.join(", ")}; not ${target}.`
  }),
  "no-cycle": ruleForEachImport((file, target) => {
    const chain = importChain(target, file)
    return chain && `Import cycle: ${[file, ...chain].join(" -> ")}.`
  }),
}

/** `problemWith` gets both paths relative to src/, and returns a message or undefined. */
function ruleForEachImport(problemWith) {
  const create = (context) => ({
    Program() {
      const file = relative(SRC, context.filename).replaceAll(sep, "/")
      for (const { target, offset } of importsIn(file, context.sourceCode.text)) {
        const message = problemWith(file, target)
        if (message) context.report({ loc: context.sourceCode.getLocFromIndex(offset), message })
      }
    },
  })
  return { meta: { type: "problem" }, create }
}

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => {
      const stem = posix.join(posix.dirname(file), fileName).replace(/\.js$/, "")
      const index = `${stem}/index.ts`
      const isFolder = !fileName.endsWith(".js") && existsSync(join(SRC, index))
      return { target: isFolder ? index : `${stem}.ts`, offset: pos }
    })
}

/** The files through which `from` imports `to`, both included. */
function importChain(from, to, seen = new Set()) {
  if (from === to) return [to]
  if (seen.has(from)) return undefined
  seen.add(from)
  for (const { target } of importsOnDisk(from)) {
    const rest = importChain(target, to, seen)
    if (rest) return [from, ...rest]
  }
  return undefined
}

const scanned = new Map()

/** Cached by modification time, since an editor keeps ESLint running. */
function importsOnDisk(file) {
  const path = join(SRC, file)
  const modifiedMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs
  if (modifiedMs === undefined) return []
  if (scanned.get(file)?.modifiedMs !== modifiedMs) {
    scanned.set(file, { modifiedMs, imports: importsIn(file, readFileSync(path, "utf8")) })
  }
  return scanned.get(file).imports
}
