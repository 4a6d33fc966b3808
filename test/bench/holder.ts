import assert from "node:assert/strict"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { connect, type Display, endpointOf } from "../../src/host/index.js"
import { refuseIfHeld } from "../../src/host/share/find-route.js"
import { eventually, LCD } from "../support/command.js"
import { needs } from "../support/programs.js"
import { type Figures, median, sample, swappingRows } from "./measure.js"

const ROUNDS = 9
const UPDATES = 60

/** The same updates from the process that holds the port, and from a guest of `lcd tail`, in alternate rounds. */
export async function measureHolder(): Promise<Record<string, Figures>> {
  const cwd = mkdtempSync(join(tmpdir(), "lcd-bench-"))
  const pty = needs("socat").skip ? undefined : join(cwd, "board")
  const args = [LCD, "sim", ...(pty ? ["--pty", pty] : [])]
  const sim = spawn(process.execPath, args, { cwd, stdio: ["ignore", "pipe", "inherit"] })
  try {
    let tcp: string | undefined
    while (!tcp) tcp = /tcp:\S+/.exec(String(await once(sim.stdout, "data")))?.[0]
    return { TCP: await measureOn(tcp), ...(pty && { "Pseudo-terminal": await measureOn(pty) }) }
  } finally {
    sim.kill()
    await once(sim, "close")
    rmSync(cwd, { recursive: true })
  }
}

async function measureOn(port: string): Promise<Figures> {
  const rounds = []
  for (let round = 0; round < ROUNDS; round++) rounds.push(await measureRound(port))
  const medianOf = (pick) => median(rounds.flatMap(pick))
  const figures: Figures = {}
  for (const name of ["One cell", "All cells"]) {
    const [direct, shared] = ["direct", "shared"].map((way) => medianOf((round) => round[way][name]))
    figures[`${name}, direct, ms`] = direct
    figures[`${name}, added by a holder, ms`] = shared - direct
  }
  figures["From a holder's death to the next confirmed update, ms"] = medianOf((round) => round.takeoverMs)
  return figures
}

async function measureRound(port: string) {
  const own = await connect({ port })
  const direct = await updates(own)
  await own.close()
  const holder = spawn(process.execPath, [LCD, "tail", "--port", port], {
    stdio: ["pipe", "ignore", "inherit"],
  })
  try {
    await eventually(() => assert.rejects(refuseIfHeld(endpointOf(port))))
    const guest = await connect({ port })
    const shared = await updates(guest)
    const takeoverMs = await timed(async () => {
      holder.kill("SIGKILL")
      await guest.show("taken over")
    })
    await guest.close()
    return { direct, shared, takeoverMs }
  } finally {
    holder.kill()
  }
}

async function updates(lcd: Display) {
  const rows = swappingRows()
  return {
    "One cell": await sample((turn) => timed(() => lcd.write(0, 0, String(turn % 10))), UPDATES),
    "All cells": await sample(() => timed(() => lcd.show(rows())), UPDATES),
  }
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now()
  await action()
  return performance.now() - startMs
}
