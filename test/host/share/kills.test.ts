import assert from "node:assert/strict"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { readdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs"
import { createInterface } from "node:readline"
import { test } from "node:test"
import { setTimeout } from "node:timers/promises"
import { fileURLToPath } from "node:url"
import { eventually, runLcd } from "../../support/command.js"
import { dice } from "../../support/dice.js"
import { FULL, glass } from "../../support/rig.js"
import { LIBRARY, needsLinux, servedBoard } from "./support.js"

const KILLS = FULL ? 100 : 4
const WRITERS = 8
const WIDTH = 6
const WRITER = fileURLToPath(new URL("writer.mjs", import.meta.url))

/** Whether a process has the port's lock. */
function holds(pid: number, device: string): boolean {
  return readdirSync(`/proc/${pid}/fd`).some((fd) => {
    try {
      const isPort = readlinkSync(`/proc/${pid}/fd/${fd}`) === device
      return isPort && readFileSync(`/proc/${pid}/fdinfo/${fd}`, "utf8").includes("FLOCK")
    } catch {
      return false
    }
  })
}

test(
  `Eight writers lose nothing while the holder is killed ${KILLS} times`,
  needsLinux("socat"),
  async (t) => {
    const { board, port } = await servedBoard(t, "pty")
    await runLcd(t, ["clear", "--port", port])
    const faults: string[] = []
    const counts = { confirmed: 0, refused: 0, amidTakeover: 0 }

    const start = (index: number, called = 0, confirmed = 0) => {
      const [row, column] = [index >> 2, (index & 3) * WIDTH]
      const child = spawn(process.execPath, [WRITER, LIBRARY, port, ...[row, column, called + 1].map(String)])
      const shown = () => Number(glass(board)[row].slice(column, column + WIDTH))
      const writer = { child, called, confirmed, shown, isWriting: false, ended: once(child, "close") }
      child.stderr.on("data", (text) => faults.push(String(text)))
      createInterface(child.stdout).on("line", (line) => {
        const [word, number] = line.split(" ")
        if (word === "calls") writer.called = Number(number)
        else if (word === "confirmed") {
          Object.assign(writer, { confirmed: Number(number), isWriting: true })
          counts.confirmed++
          if (shown() < writer.confirmed) faults.push(`${number} was confirmed, but ${shown()} shows`)
        } else if (word === "refused") counts.refused++
        else faults.push(line)
      })
      return writer
    }
    const writers = Array.from({ length: WRITERS }, (_, index) => start(index))
    t.after(() => writers.forEach(({ child }) => child.kill("SIGKILL")))
    const check = () => {
      assert.deepEqual(faults, [])
      for (const { shown, confirmed } of writers) assert.ok(shown() >= confirmed, `${confirmed} was lost`)
    }
    const allWrite = async () => {
      for (const writer of writers) writer.isWriting = false
      await eventually(
        () => assert.ok(faults.length > 0 || writers.every(({ isWriting }) => isWriting)),
        120_000,
      )
    }

    const roll = dice(13)
    const device = realpathSync(port)
    await allWrite()
    for (let kill = 0; kill < KILLS; kill++) {
      // A third of the kills hit a new holder while the others still look for it.
      if (roll(3) === 0) counts.amidTakeover++
      else await allWrite()
      await setTimeout(roll(60))
      let index = -1
      await eventually(() => {
        index = writers.findIndex(({ child }) => holds(child.pid!, device))
        assert.ok(index >= 0)
      })
      const victim = writers[index]
      victim.child.kill("SIGKILL")
      await victim.ended
      check()
      writers[index] = start(index, victim.called, victim.confirmed)
    }

    await allWrite()
    for (const { child } of writers) child.stdin.end()
    assert.deepEqual(await Promise.all(writers.map(({ ended }) => ended)), Array(WRITERS).fill([0, null]))
    check()
    assert.deepEqual(
      writers.map(({ shown }) => shown()),
      writers.map(({ called }) => called),
    )
    // A write may be repeated, so a takeover is no reason to refuse one.
    assert.deepEqual([counts.refused, board.module.violations, board.panics], [0, [], []])
    assert.equal((await runLcd(t, ["show", "--port", port, "next run"])).status, 0)
    assert.deepEqual(glass(board), ["next run", ""])
    t.diagnostic(
      `${KILLS} kills, ${counts.amidTakeover} amid a takeover; ${counts.confirmed} confirmed calls`,
    )
  },
)
