import { sleep } from "../../host/link/clock.js"
import { readAnnouncement } from "../../host/link/packets.js"
import { LCD_SERVICE_CLASS } from "../../shared/protocol.js"
import type { RuntimeDevice } from "../flash/runtime-device.js"
import { keepLogFlowing } from "./log-flow.js"
import { ProgramLog } from "./log.js"

/** The runtime starts a program again 5 s after it has died, so one that throws at its start does so within this. */
const CRASH_LOOP_MS = 7500
/** Long enough for a program's first timers to have run. */
const SETTLE_MS = 2000
const POLL_MS = 250

/**
 * The lines of the exception that has ended the board's program. Undefined once the program has served its display for
 * a moment, or has had time for either. It rejects if the port goes first, as when the program resets the chip.
 */
export async function watchStart(device: RuntimeDevice): Promise<string[] | undefined> {
  const { connection } = device
  const { clock } = connection
  const hash = await device.programHash()
  const log = new ProgramLog()
  log.setProgram(hash)
  device.followLog(log.read)
  // A board keeps old lines until someone listens, and those can be an earlier program's.
  const hasDied = (): boolean => log.isDown && log.hash === hash
  let deadlineMs = clock.nowMs() + CRASH_LOOP_MS
  let ending: Error | undefined
  const stopFlow = keepLogFlowing(connection)
  const stopListening = connection.listen({
    packet: (packet) => {
      if (readAnnouncement(packet)?.serviceClasses.includes(LCD_SERVICE_CLASS))
        deadlineMs = Math.min(deadlineMs, clock.nowMs() + SETTLE_MS)
    },
    ended: (error) => (ending = error),
  })
  // One more round after a death, for the rest of the exception's lines.
  for (let wasDead = false; !ending && !wasDead && clock.nowMs() < deadlineMs; await sleep(clock, POLL_MS))
    wasDead = hasDied()
  stopListening()
  stopFlow()
  if (hasDied()) return log.crash
  if (ending) throw ending
  return undefined
}
