import { resolve } from "node:path"
import { type Config, CONFIG_FILE_NAME, findConfigFile, loadConfig } from "../../host/config/index.js"
import { LcdError } from "../../host/errors.js"
import { type Project, readProject } from "../../tools/program/project.js"
import { FileWatch } from "../../tools/program/watch.js"
import type { ConfigFlags } from "./options.js"

/** `outdated` comes when a file is saved again, or the command is stopped. */
export type Run = (project: Project, config: Config, outdated: AbortSignal) => Promise<void>

/** Calls `run` now and after each save, until `stopped`. An error is told, and the next save is another try. */
export async function onEachSave(
  flags: ConfigFlags & { program: string },
  run: Run,
  say: (line: string) => void,
  stopped: Promise<void>,
): Promise<void> {
  const stop = new AbortController()
  void stopped.then(() => stop.abort())
  while (!stop.signal.aborted) {
    const watch = new FileWatch()
    const outdated = new AbortController()
    const attempt = async (): Promise<void> => {
      watch.add(findConfigFile(flags) ?? resolve(CONFIG_FILE_NAME))
      await run(readProject(flags.program, watch.add), loadConfig(flags), outdated.signal)
    }
    const running = attempt().catch((error: unknown) => {
      if (!(error instanceof LcdError)) throw error
      say(`${error.message}\nWaiting for a file to be saved.`)
    })
    await watch.changed(stop.signal)
    outdated.abort()
    await running
  }
}
