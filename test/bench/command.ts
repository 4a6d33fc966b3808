import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { tmpdir } from "node:os"
import { LCD } from "../support/command.js"
import { median } from "./measure.js"

/** Real time, from the start of `lcd show` to its exit, against a running `lcd sim`. */
export async function measureCommandMs(): Promise<number> {
  const sim = spawn(process.execPath, [LCD, "sim"], { cwd: tmpdir(), stdio: ["ignore", "pipe", "inherit"] })
  try {
    let port: string | undefined
    while (!port) port = /tcp:\S+/.exec(String(await once(sim.stdout, "data")))?.[0]
    const times = Array.from({ length: 22 }, (_, turn) => {
      const startMs = performance.now()
      execFileSync(process.execPath, [LCD, "show", "--port", port, "Hello", `world ${turn}`])
      return performance.now() - startMs
    })
    // The first waits for the board to start.
    return median(times.slice(1))
  } finally {
    sim.kill()
  }
}
