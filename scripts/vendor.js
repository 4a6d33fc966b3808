import { copyFileSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join, relative, resolve } from "node:path"
import { build } from "esbuild"

// These packages are 60 MB together, and little of them is used. Those parts are bundled into dist/vendor with
// their licences, and the compiled files are pointed there, so that users need not install the packages.

/** By package, the files from which its parts come. */
const SOURCES = {
  "jacdac-ts": ["src/jdom/jacdac-jdom.ts"],
  "@wokwi/elements": ["dist/esm/lcd1602-font-a00.js", "dist/esm/lcd1602-font-a02.js"],
}
const IMPORT = /^(import (?:type )?\{([^}]*)\} from )"([^"]+)"/gm

/** `files` are what tsc has written. Those from an earlier build point to dist/vendor already. */
export async function vendor(files) {
  for (const [name, sources] of Object.entries(SOURCES)) {
    const stem = `vendor/${name.replace("@", "").replace("/", "-")}`
    const [values, types] = [new Set(), new Set()]
    for (const file of files) {
      const text = readFileSync(file, "utf8")
      const pointed = text.replace(IMPORT, (whole, start, list, from) => {
        if (!`${from}/`.startsWith(`${name}/`) && !from.endsWith(`/${stem}.js`)) return whole
        const used = file.endsWith(".d.ts") ? types : values
        for (const [, imported] of list.matchAll(/(?:type )?(\w+)(?: as \w+)?/g)) used.add(imported)
        return `${start}"${relative(dirname(file), join("dist", stem)).replaceAll("\\", "/")}.js"`
      })
      if (pointed !== text) writeFileSync(file, pointed)
    }
    await bundle(resolve("node_modules", name), sources, [...values].sort(), `dist/${stem}.js`)
    // Only inner modules mention these types, so a user's compiler needs no more than their names.
    const declarations = [...types].sort().map((type) => `export type ${type} = unknown\n`)
    writeFileSync(`dist/${stem}.d.ts`, `${declarations.join("")}export {}\n`)
    copyFileSync(join("node_modules", name, "LICENSE"), `dist/${stem}.LICENSE`)
  }
}

function bundle(folder, sources, names, outfile) {
  const all = sources.map((source) => `export * from ${JSON.stringify(join(folder, source))}`).join("\n")
  const setup = ({ onResolve, onLoad, resolve }) => {
    onResolve({ filter: /^all$/ }, () => ({ path: "all", namespace: "all" }))
    onLoad({ filter: /^/, namespace: "all" }, () => ({ contents: all, resolveDir: folder }))
    // jacdac-ts describes every service in 1 MB of JSON, which it needs only to decode and print packets.
    onLoad({ filter: /\.json$/ }, () => ({ contents: "[]", loader: "json" }))
    // Neither package says that its files may be left out when nothing of them is used.
    onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir, pluginData: isInner }) => {
      if (isInner) return undefined
      return { ...(await resolve(path, { kind, resolveDir, pluginData: true })), sideEffects: false }
    })
  }
  return build({
    stdin: { contents: `export { ${names.join(", ")} } from "all"` },
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // The packages' own settings, not this project's.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    banner: { js: "// Bundled at build time. Its licence is beside this file." },
    plugins: [{ name: "parts", setup }],
  })
}
