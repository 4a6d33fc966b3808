import { KEY_DOWN, KEY_HISTORY, Kind } from "../../shared/protocol.js"
import type { Reply } from "../link/messages.js"
import type { Attachment } from "./attach.js"
import { littleEndian } from "./operations.js"

export interface KeyEvent {
  name: string
  /** False when the key is let go. */
  down: boolean
}

/** What one report of the board says. Reports repeat and overlap. */
export interface KeyLog {
  /** It differs after a restart, when the count starts again. */
  firstSession: number | undefined
  /** Of all events, in 16 bits. */
  count: number
  /** Oldest first. */
  newest: KeyEvent[]
}

/** The events that `log` adds to `seen`. Undefined if it is no later, as a reply that a report has overtaken. */
export function eventsSince(seen: KeyLog | undefined, log: KeyLog): KeyEvent[] | undefined {
  if (!seen) return []
  if (seen.firstSession !== log.firstSession) return log.newest
  const added = (log.count - seen.count) & 0xffff
  return added === 0 || added > 0xffff - KEY_HISTORY ? undefined : log.newest.slice(-added)
}

/** Takes the board's reports and acknowledges them. Each program picks the events that are new to it. */
export class KeyReader {
  log: KeyLog | undefined

  constructor(private readonly onChange: (log: KeyLog) => void) {}

  async subscribe({ session, info }: Attachment, firstSession: number | undefined): Promise<void> {
    if (info.keys.length === 0) return
    session.onKeys = ({ sequence, body }: Reply): void => {
      if (body.length < 2) return
      const newest = [...body.subarray(2)]
        .map((event) => ({ name: info.keys[event & ~KEY_DOWN], down: (event & KEY_DOWN) !== 0 }))
        .filter(({ name }) => name)
      const log = { firstSession, count: body.readUInt16LE(0), newest }
      const added = eventsSince(this.log, log)
      if (added) this.onChange((this.log = log))
      if (added?.length || sequence === 0)
        session.notify(Kind.Keys, Uint8Array.from(littleEndian(this.log!.count, 2)))
    }
    await session.query(Kind.Keys)
  }
}
