import { attach, type Attachment } from "../../host/display/attach.js"
import { LcdError } from "../../host/errors.js"
import { type Clock, sleep } from "../../host/link/clock.js"
import { watchStart } from "../program/start-watch.js"
import type { Places } from "./places.js"
import { RuntimeDevice } from "./runtime-device.js"

export const POLL_MS = 250

export interface Expectation {
  /** The board's id, if known. */
  id?: string
  /** Undefined for a user's program. */
  configHash?: number
  waitMs: number
  /** What to try if nothing answers. */
  advice: string
}

/** Waits for the firmware that was just installed to answer. The caller closes the connection. */
export async function confirm(places: Places, clock: Clock, expected: Expectation): Promise<Attachment> {
  const deadlineMs = clock.nowMs() + expected.waitMs
  let problem: LcdError | undefined
  do {
    for (const endpoint of await places.now()) {
      try {
        const board = await attach(endpoint, expected.id)
        const { configHash, hasProgram } = board.info
        if (expected.configHash === undefined ? hasProgram : configHash === expected.configHash) return board
        await board.session.connection.close()
        throw new LcdError("refused", `The display on ${endpoint.name} runs other firmware than was written.`)
      } catch (error) {
        // A port that has just appeared can be busy, or not yet have its permissions, so every error is retried.
        if (!(error instanceof LcdError)) throw error
        if (error.code !== "no-display" || !problem) problem = error
      }
    }
    await sleep(clock, POLL_MS)
  } while (clock.nowMs() < deadlineMs)

  const message = `The firmware was written, but the display service did not answer in ${expected.waitMs / 1000} s.`
  throw new LcdError("flash-failed", `${message} ${explain(problem, expected)}`, { cause: problem })
}

/** Rejects with its exception if a user's program dies at its start. It closes `device`, a board that is still open. */
export async function confirmStart(
  places: Places,
  clock: Clock,
  expected: Expectation,
  device?: RuntimeDevice,
): Promise<void> {
  let crash: string[] | undefined
  // A program with other hardware settings resets the chip once, and the port may go with that.
  for (let triesLeft = 2; triesLeft > 0; triesLeft--, device = undefined) {
    device ??= await awaitRuntime(places, clock, expected)
    try {
      crash = await watchStart(device)
      break
    } catch (error) {
      if (!(error instanceof LcdError)) throw error
    } finally {
      await device.close()
    }
  }
  if (!crash) return
  const advice = "The board starts it again every 5 s. Correct it, and run `lcd flash` again."
  throw new LcdError(
    "flash-failed",
    `The program is on the board, but it stops:\n${crash.join("\n")}\n${advice}`,
  )
}

/** Waits for the board's runtime to answer, whatever its program does. The caller closes it. */
export async function awaitRuntime(
  places: Places,
  clock: Clock,
  expected: Expectation,
): Promise<RuntimeDevice> {
  for (const endMs = clock.nowMs() + expected.waitMs; clock.nowMs() < endMs; await sleep(clock, POLL_MS)) {
    for (const endpoint of await places.now()) {
      try {
        const device = await RuntimeDevice.open(endpoint)
        if (device.id.startsWith(expected.id?.toLowerCase() ?? "")) return device
        await device.close()
      } catch (error) {
        if (!(error instanceof LcdError)) throw error
      }
    }
  }
  const message = `The firmware was written, but the board did not answer in ${expected.waitMs / 1000} s.`
  throw new LcdError("flash-failed", `${message} ${expected.advice}`)
}

/** `attach` would advise `lcd flash` for some of these. */
function explain(problem: LcdError | undefined, { configHash, advice }: Expectation): string {
  if (!problem || problem.code === "no-runtime" || problem.code === "no-display") return advice
  if (problem.code !== "no-firmware") return problem.message
  return configHash === undefined
    ? "The runtime answers. Check that the program calls startLcd, and does not throw."
    : "The runtime answers. Unplug the board, plug it in again and run `lcd doctor`."
}
