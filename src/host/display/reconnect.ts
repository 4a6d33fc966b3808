import { LcdError } from "../errors.js"
import type { Cancel, Clock } from "../link/clock.js"
import type { Endpoint } from "../link/port.js"
import { attach, type Attachment } from "./attach.js"

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 1000

export interface ReconnectPlan {
  clock: Clock
  id: string
  /** Where the board may be by now, the likeliest first. */
  places(): Promise<Endpoint[]>
  /** Rejects if the board was lost again. */
  restore(board: Attachment): Promise<void>
  restored(): void
  failed(error: LcdError): void
}

/** Looks for one board until it is back. Returns a stop function, which resolves once no port is held. */
export function startReconnecting(plan: ReconnectPlan): () => Promise<void> {
  let stopped = false
  let cancelPause: Cancel | undefined

  const tryPlace = async (endpoint: Endpoint): Promise<boolean> => {
    let board: Attachment | undefined
    try {
      board = await attach(endpoint, plan.id)
      if (stopped) throw new LcdError("closed", "The display has been closed.")
      await plan.restore(board)
      return true
    } catch (error) {
      await board?.session.connection.close()
      plan.failed(asFailure(error))
      return false
    }
  }
  const search = async (pauseMs: number): Promise<void> => {
    for (const endpoint of await plan.places()) {
      if (stopped) return
      if (await tryPlace(endpoint)) return plan.restored()
    }
    if (stopped) return
    const again = (): void => void (searching = search(Math.min(2 * pauseMs, LONGEST_PAUSE_MS)))
    cancelPause = plan.clock.after(pauseMs, again, true)
  }
  let searching = search(FIRST_PAUSE_MS)
  return async () => {
    stopped = true
    cancelPause?.()
    await searching
  }
}

/** A user's own Endpoint may fail with any error, and that must not end the search. */
function asFailure(error: unknown): LcdError {
  if (error instanceof LcdError) return error
  return new LcdError("disconnected", `Reconnecting failed (${String(error)}).`, { cause: error })
}
