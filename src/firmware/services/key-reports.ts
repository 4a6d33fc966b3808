import * as ds from "@devicescript/core"
import { Header, KEY_DOWN, KEY_HISTORY, Status } from "../../shared/protocol.js"
import { type Replies, replyTo } from "./replies.js"

const REPEAT_MS = 100
const REPEATS = 30

/** Tells a subscribed host of key events, again and again until it says that it has seen them. */
export class KeyReports {
  private count = 0
  private seen = 0
  /** The newest events, oldest first. */
  private events = Buffer.alloc(0)
  /** The header of the reports, while a session is subscribed. */
  private header: Buffer = undefined
  private serviceIndex = 0
  private repeatsLeft = 0
  private reporter: ds.Fiber = undefined

  constructor(private readonly replies: Replies) {}

  /** Answers a Keys request. */
  subscribe(serviceIndex: number, request: Buffer): Buffer {
    if (request.length > Header.Bytes) this.seen = request.getAt(Header.Bytes, "u16")
    this.serviceIndex = serviceIndex
    this.header = request.slice(0, Header.Bytes)
    this.header.setAt(Header.Sequence, "u16", 0)
    this.replies.isSparing = true
    return this.body()
  }

  /** The host has yet to say that it has seen the newest event. */
  isPending(): boolean {
    return !!this.reporter && this.seen !== this.count
  }

  unsubscribe(): void {
    this.header = undefined
    this.replies.isSparing = false
  }

  add(index: number, down: boolean): void {
    this.count = (this.count + 1) & 0xffff
    const kept = this.events.slice(this.events.length < KEY_HISTORY ? 0 : 1)
    this.events = kept.concat(Buffer.from([down ? index | KEY_DOWN : index]))
    if (!this.header) return
    this.repeatsLeft = REPEATS
    if (!this.reporter) this.reporter = this.report.start()
    else if (this.reporter.suspended) this.reporter.resume(undefined)
  }

  private async report(): Promise<void> {
    while (this.header && this.seen !== this.count && this.repeatsLeft-- > 0) {
      const { count } = this
      await this.replies.sendNow(this.serviceIndex, replyTo(this.header, Status.Ok, this.body()))
      if (count === this.count) await ds.suspend(REPEAT_MS)
    }
    this.reporter = undefined
  }

  private body(): Buffer {
    return Buffer.from([this.count & 0xff, this.count >> 8]).concat(this.events)
  }
}
