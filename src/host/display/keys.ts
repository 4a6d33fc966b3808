import { KEY_DOWN, KEY_HISTORY, Kind } from "../../shared/protocol.js"
import type { Reply } from "../link/messages.js"
import type { Attachment } from "./attach.js"
import { littleEndian } from "./operations.js"

export interface KeyEvent {
  name: string
  /** False when the key is let go. */
  down: boolean
}

/** Turns the board's reports, which repeat and overlap, into each event once and in order. */
export class KeyReader {
  /** The board's count of events when they were last passed on. */
  private seen: number | undefined
  /** It differs after a restart, when the count starts again. */
  private firstSession: number | undefined

  constructor(private readonly emit: (event: KeyEvent) => void) {}

  /** Events from before the first connection are dropped. Those from an outage come now. */
  async subscribe({ session, info }: Attachment, firstSession: number | undefined): Promise<void> {
    if (firstSession !== this.firstSession && this.seen !== undefined) this.seen = 0
    this.firstSession = firstSession
    if (info.keys.length === 0) return
    session.onKeys = ({ sequence, body }: Reply): void => {
      if (body.length < 2) return
      const count = body.readUInt16LE(0)
      const fresh = (count - (this.seen ?? count)) & 0xffff
      // A reply can be older than a report that came before it.
      if (fresh > 0xffff - KEY_HISTORY) return
      this.seen = count
      if (fresh > 0 || sequence === 0) session.notify(Kind.Keys, Uint8Array.from(littleEndian(count, 2)))
      for (const event of body.subarray(Math.max(2, body.length - fresh))) {
        const name = info.keys[event & ~KEY_DOWN]
        // A listener that throws must not break off the reading of the port.
        if (name) queueMicrotask(() => this.emit({ name, down: (event & KEY_DOWN) !== 0 }))
      }
    }
    await session.query(Kind.Keys)
  }
}
