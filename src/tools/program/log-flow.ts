import { ControlCmd, SRV_CONTROL } from "jacdac-ts"
import type { Cancel } from "../../host/link/clock.js"
import type { Connection } from "../../host/link/connection.js"
import { broadcastFrame, enableFrame } from "../../host/link/packets.js"

const ASK_MS = 100

/** A board sends its log only along with packets, so this keeps asking it for one. */
export function keepLogFlowing(connection: Connection): Cancel {
  let hasAnswered = false
  let cancel: Cancel
  const stopListening = connection.listen({ packet: () => (hasAnswered = true), ended: () => cancel() })
  const ask = (): void => {
    // After a reset it forwards nothing until it is told to. Each telling adds a line to the log.
    if (!hasAnswered) connection.write(enableFrame())
    hasAnswered = false
    connection.write(broadcastFrame(SRV_CONTROL, ControlCmd.Services))
    cancel = connection.clock.after(ASK_MS, ask)
  }
  ask()
  return () => (stopListening(), cancel())
}
