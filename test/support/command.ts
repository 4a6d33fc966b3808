import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import type { TestContext } from "node:test"
import { packageRoot } from "../../src/host/package.js"

/** `npm test` builds it first. */
export const LCD = join(packageRoot, "dist/cli/main.js")

export function tempFolder(t: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "lcd-test-"))
  t.after(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

interface Options {
  /** Default: an empty folder. */
  cwd?: string
  input?: string | Uint8Array
  env?: Record<string, string>
}

/** Starts the built command. It is killed when the test ends. */
export function startLcd(t: TestContext, args: string[], { cwd = tempFolder(t), env }: Options = {}) {
  const child = spawn(process.execPath, [LCD, ...args], {
    cwd,
    env: { ...process.env, NIBBLE_LCD_PORT: undefined, ...env },
  })
  const output = { stdout: "", stderr: "" }
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text))
  }
  child.stdin.on("error", () => {})
  const ended = once(child, "close").then(([status]) => ({ status: status as number | null, ...output }))
  t.after(async () => (child.kill(), void (await ended)))

  /** The first match in all that it has printed, once there is one. */
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout + output.stderr)
        if (match) resolve(match)
      }
      for (const stream of [child.stdout, child.stderr]) stream.on("data", look)
      void ended.then(() => reject(new Error(`lcd ended without printing ${pattern}:\n${output.stderr}`)))
      look()
    })
  return { child, output, ended, printed, stop: () => (child.kill("SIGINT"), ended) }
}

export function runLcd(t: TestContext, args: string[], options: Options = {}) {
  const { child, ended } = startLcd(t, args, options)
  child.stdin.end(options.input)
  return ended
}

/** Polls in real time. The limit is generous, since it only keeps a failure from hanging. */
export async function eventually(check: () => unknown, limitMs = 60_000): Promise<void> {
  for (const deadline = Date.now() + limitMs; ; await new Promise((resolve) => setTimeout(resolve, 25))) {
    try {
      return void (await check())
    } catch (error) {
      if (Date.now() > deadline) throw error
    }
  }
}
