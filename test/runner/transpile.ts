import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { pathToFileURL } from "node:url"
import { transform } from "esbuild"
import { packageRoot } from "../../src/host/package.js"

/** The TypeScript files in a folder of the package, by their paths from its root. */
export function sourcesIn(folder: string): string[] {
  return readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
    .map((name) => join(folder, name))
    .sort()
}

export function outputOf(source: string, outFolder: string): string {
  return join(outFolder, source.replace(/\.ts$/, ".js"))
}

/** Writes src/ and test/ as JavaScript, once, where tsx would do it again in each test file's process. */
export async function transpile(outFolder: string): Promise<void> {
  await Promise.all(
    [...sourcesIn("src"), ...sourcesIn("test")].map(async (source) => {
      const path = join(packageRoot, source)
      const { code } = await transform(readFileSync(path, "utf8"), {
        loader: "ts",
        target: `node${process.versions.node}`,
        sourcefile: pathToFileURL(path).href,
        sourcemap: "inline",
        sourcesContent: false,
        // A file finds its neighbours where its source is.
        define: { "import.meta.url": JSON.stringify(pathToFileURL(path).href) },
      })
      const output = outputOf(source, outFolder)
      mkdirSync(dirname(output), { recursive: true })
      writeFileSync(output, code)
    }),
  )
}
