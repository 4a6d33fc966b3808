import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { dirname } from "node:path"
import { compileFunction } from "node:vm"
import { LcdError } from "../../host/errors.js"

const require = createRequire(import.meta.url)

/**
 * DeviceScript's compiler and VM are not on npm by themselves: they sit in the one file of @devicescript/cli,
 * which exports neither. This evaluates one of them afresh at each call, with `globals` shadowing the real ones.
 * `epilogue` runs at the end of the module, in its scope.
 */
export function bundledModule<T>(
  name: string,
  globalNames: string[],
  epilogue = "",
): (...globals: unknown[]) => T {
  const path = require.resolve("@devicescript/cli/built/devicescript-cli.cjs")
  const bundle = readFileSync(path)
  const start = bundle.indexOf(`\nvar require_${name} = __commonJS({`)
  const end = bundle.indexOf("\n  }\n});\n\n// ", start)
  if (start < 0 || end < 0) {
    throw new LcdError("build-failed", `${path} is not the pinned version: it has no ${name}. Reinstall.`)
  }
  const source = `${bundle.toString("utf8", start, end)}\n${epilogue}}})\nreturn require_${name}`
  const parameters = ["__commonJS", "require", "__filename", "__dirname", ...globalNames]
  const evaluate = compileFunction(source, parameters) as (...values: unknown[]) => T
  return (...globals) => evaluate(commonJs, require, path, dirname(path), ...globals)
}

type ModuleBody = (exports: unknown, module: { exports: unknown }) => void

function commonJs(bodies: Record<string, ModuleBody>): unknown {
  const module = { exports: {} }
  Object.values(bodies)[0](module.exports, module)
  return module.exports
}
