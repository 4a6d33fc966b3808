import { spawnSync } from "node:child_process"
import { existsSync, readFileSync } from "node:fs"

// Installs the dependencies of a clone, unless they are there. npm runs this in the package's folder.

const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined)
const { packages } = read("package-lock.json")
const { dependencies, devDependencies } = packages[""]
const isInstalled = (name) =>
  read(`node_modules/${name}/package.json`)?.version === packages[`node_modules/${name}`].version

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.log("Installing the dependencies and building. This happens once, and can take a minute.")
  // The npm that runs this passes its settings on, and may be installing globally or for production.
  const flags = [
    "--global=false",
    "--prefix=.",
    "--include=dev",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
  ]
  // On Windows, npm itself is a batch file that only a shell can start.
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, "ci", ...flags], {
    stdio: ["ignore", "ignore", "inherit"],
  })
  process.exitCode = status ?? 1
}
