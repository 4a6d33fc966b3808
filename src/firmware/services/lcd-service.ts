import * as ds from "@devicescript/core"
import { Header, Kind, MESSAGE_COMMAND, PROTOCOL_VERSION, Status } from "../../shared/protocol.js"
import { type Display, MAX_CLAIMS } from "../display.js"
import { quicken } from "../runtime/quicken.js"
import { findBadOp } from "../script/check.js"
import { runUpdate } from "../script/run.js"
import type { Identity } from "./descriptions.js"
import { KeyReports } from "./key-reports.js"
import { type Answer, answer } from "./queries.js"
import { type Replies, replyTo } from "./replies.js"

const GUARD_BYTES = 2

/** Sessions, sequence numbers and replies of the project's own service. */
export class LcdService {
  private session = 0
  private firstSession = 0
  private applied = 0
  private readonly keyReports: KeyReports | undefined

  constructor(
    private readonly display: Display,
    private readonly replies: Replies,
    private readonly identity: Identity,
  ) {
    this.keyReports = display.keys && new KeyReports(replies)
    if (display.keys) display.keys.listeners.push(this.keyReports.add)
    quicken(this, ["update"])
  }

  async handle(packet: ds.Packet): Promise<void> {
    const { display, replies } = this
    if (packet.serviceCommand !== MESSAGE_COMMAND) {
      return await replies.send(packet.serviceIndex, packet.notImplemented(), false)
    }
    if (display.mutex.claims > MAX_CLAIMS) return
    const request = packet.payload
    const kind: Kind = request[Header.Kind]
    await display.lock()
    // Packets leave only while every fiber sleeps, so a key's report would wait for all the updates in the queue.
    if (this.keyReports && this.keyReports.isPending()) await ds.sleep(1)
    const isUpdate =
      (kind === Kind.GuardedUpdate || kind === Kind.Update) &&
      request.length >= Header.Bytes &&
      request[Header.VersionOrStatus] === PROTOCOL_VERSION &&
      request.getAt(Header.Session, "i32") === this.session &&
      this.session !== 0
    const result = isUpdate ? await this.update(request) : await this.query(packet.serviceIndex, request)
    if (isUpdate) {
      request[Header.Kind] = Kind.Update
      if (!result || result.status !== Status.BadRequest) request.setAt(Header.Sequence, "u16", this.applied)
    }
    await display.unlock()

    const fault = result || !display.busWatch ? undefined : await lastingFault(display)
    const reply = result
      ? replyTo(request, result.status, result.body)
      : replyTo(request, fault ? Status.BusFault : Status.Ok, fault)
    await replies.send(packet.serviceIndex, reply, !result)
  }

  /** Only the next in sequence is applied. A repeat, or one after a gap, just gets the ack again. */
  async update(request: Buffer): Promise<Answer | undefined> {
    const { display } = this
    const sequence = request.getAt(Header.Sequence, "u16")
    if (sequence !== ((this.applied + 1) & 0xffff)) return undefined
    let start: number = Header.Bytes
    if (request[Header.Kind] === Kind.GuardedUpdate) {
      start += GUARD_BYTES
      if (request.length < start) return { status: Status.BadRequest, body: Buffer.from([Header.Bytes]) }
      if (request.getAt(Header.Bytes, "u16") !== (display.screen.changes & 0xffff))
        return { status: Status.Stale }
    }
    const badAt = findBadOp(display.screen, request, start)
    if (badAt >= 0) return { status: Status.BadRequest, body: Buffer.from([badAt]) }
    this.applied = sequence
    await runUpdate(display, request, start)
    return undefined
  }

  private async query(serviceIndex: number, request: Buffer): Promise<Answer> {
    const { keyReports } = this
    const length = request.length - Header.Bytes
    if (length < 0) return { status: Status.BadRequest }
    if (request[Header.VersionOrStatus] !== PROTOCOL_VERSION) {
      return { status: Status.BadVersion, body: Buffer.from([PROTOCOL_VERSION]) }
    }
    const session = request.getAt(Header.Session, "i32")
    if (session === 0) return { status: Status.NoSession }
    if (session !== this.session) {
      if (request[Header.Kind] !== Kind.Hello) return { status: Status.NoSession }
      this.session = session
      this.firstSession = this.firstSession || session
      this.applied = 0
      if (keyReports) keyReports.unsubscribe()
    }
    if (request[Header.Kind] !== Kind.Keys)
      return await answer(this.display, this.identity, this.firstSession, request)
    if (length !== 0 && length !== 2) return { status: Status.BadRequest }
    return {
      status: Status.Ok,
      body: keyReports ? keyReports.subscribe(serviceIndex, request) : Buffer.alloc(2),
    }
  }
}

/** A fault that an update has met may be over already, as when a backpack lost its power for a moment. */
async function lastingFault(display: Display): Promise<Buffer | undefined> {
  if (!display.buses[0].fault) return undefined
  await display.lock()
  await display.busWatch.run()
  await display.unlock()
  return display.buses[0].fault
}
