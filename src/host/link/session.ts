import { randomInt } from "node:crypto"
import type { Packet } from "jacdac-ts"
import { Kind, MESSAGE_COMMAND, PROTOCOL_VERSION, Status } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import type { Cancel } from "./clock.js"
import type { Connection } from "./connection.js"
import { encodeRequest, readReply, type Reply } from "./messages.js"
import { enableFrame, readAnnouncement, type ServiceAddress } from "./packets.js"

/** Four full frames take half of the runtime's receive queue, which drops silently. */
const WINDOW = 4
const RESEND_MS = 150
const QUERY_RESEND_MS = 300
const SILENCE_MS = 2000
/** The firmware announces itself twice a second. */
const ANNOUNCEMENT_GAP_MS = 900
const NOTHING = new Uint8Array()

/** "stale": something else has written, so this update has not run. `busFault` is the body of a reply to Survey. */
export type Outcome = "shown" | "stale" | { busFault: Uint8Array }

interface Update {
  sequence: number
  request: Uint8Array
  isGuarded: boolean
  resolve(outcome: Outcome): void
  reject(error: LcdError): void
}

/** Sends queries, and updates in order and exactly once. The first failure ends the session. */
export class Session {
  /** Gets each reply to Keys, and each report of them. */
  onKeys?: (reply: Reply) => void
  /** A guarded update was refused. Until `resume`, so are all that follow, since they build on it. */
  isStale = false
  /** The board has said that it has another session, or none: it has run no update that is still unconfirmed. */
  isUnknownToBoard = false
  private onEnd?: (error: LcdError) => void
  private readonly id = randomInt(1, 2 ** 32)
  private readonly unconfirmed: Update[] = []
  private readonly stopListening: Cancel
  private cancelResend: Cancel | undefined
  private cancelWatch: Cancel | undefined
  private sequence = 0
  private queries = 0
  private restartCounter = 0
  private ending: LcdError | undefined

  constructor(
    readonly connection: Connection,
    private readonly address: ServiceAddress,
  ) {
    this.stopListening = connection.listen({
      packet: (packet) => this.receive(packet),
      ended: (error) => this.end(error),
    })
  }

  get hasRoom(): boolean {
    return this.unconfirmed.length < WINDOW
  }

  /** Resolves when the operations are on the screen. With `guard`, they run only while that is the count of changes. */
  update(operations: Uint8Array, guard?: number): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      if (this.ending) return reject(this.ending)
      if (this.isStale) return resolve("stale")
      const sequence = (this.sequence = (this.sequence + 1) & 0xffff)
      const isGuarded = guard !== undefined
      const body = isGuarded ? Buffer.concat([Uint8Array.of(guard, guard >> 8), operations]) : operations
      const request = encodeRequest(isGuarded ? Kind.GuardedUpdate : Kind.Update, sequence, this.id, body)
      const place = this.unconfirmed.push({ sequence, request, isGuarded, resolve, reject })
      if (place <= WINDOW) this.send(request)
      if (place === 1) this.awaitConfirmation(0)
    })
  }

  /** Call it after a query has been answered: the refused updates have left the link by then, and their numbers are free. */
  resume(): void {
    this.isStale = false
  }

  /** A request that is sent once, and whose reply nothing waits for. */
  notify(kind: Kind, body: Uint8Array): void {
    this.send(encodeRequest(kind, this.nextTag(), this.id, body))
  }

  /** The first query must be Hello. A refusal that does not end the session is returned as the reply's status. */
  async query(kind: Kind, body: Uint8Array = NOTHING, resendMs = QUERY_RESEND_MS): Promise<Reply> {
    if (this.ending) throw this.ending
    const tag = this.nextTag()
    const reply = await this.connection.exchange({
      send: () => this.send(encodeRequest(kind, tag, this.id, body)),
      match: (packet) => {
        const reply = readReply(packet, this.address)
        return reply?.session === this.id && reply.kind === kind && reply.sequence === tag ? reply : undefined
      },
      retryMs: resendMs,
      timeoutMs: SILENCE_MS + resendMs,
    })
    if (!reply) throw this.end(this.silence())
    const failure = this.failureOf(reply)
    if (failure) throw this.end(failure)
    if (!this.cancelWatch && !this.ending) this.watch()
    return reply
  }

  /** Calls back once, and at once if the session has ended already. */
  whenEnded(callback: (error: LcdError) => void): void {
    if (this.ending) callback(this.ending)
    else this.onEnd = callback
  }

  /** Returns what ended the session first. */
  end(error: LcdError): LcdError {
    if (this.ending) return this.ending
    this.ending = error
    this.stopListening()
    this.cancelResend?.()
    this.cancelWatch?.()
    for (const update of this.unconfirmed.splice(0)) update.reject(error)
    this.onEnd?.(error)
    return error
  }

  /** Never 0, which marks a report that nothing asked for. */
  private nextTag(): number {
    return (this.queries = (this.queries % 0xffff) + 1)
  }

  private send(request: Uint8Array): void {
    this.connection.send(this.address, MESSAGE_COMMAND, request)
  }

  private receive(packet: Packet): void {
    const announcement = readAnnouncement(packet)
    if (announcement?.deviceId === this.address.deviceId && this.cancelWatch) {
      if (announcement.restartCounter < this.restartCounter) this.ping()
      this.restartCounter = announcement.restartCounter
      return this.watch()
    }
    const reply = readReply(packet, this.address)
    if (reply?.session !== this.id) return
    if (reply.kind === Kind.Keys && reply.status === Status.Ok) this.onKeys?.(reply)
    // A guarded update is answered as a plain one, unless its session is refused.
    if (reply.kind !== Kind.Update && reply.kind !== Kind.GuardedUpdate) return
    const failure = this.failureOf(reply)
    this.isUnknownToBoard = reply.status === Status.NoSession
    if (failure) return void this.end(failure)
    this.confirm(reply.sequence, reply.status === Status.BusFault ? { busFault: reply.body } : "shown")
    if (reply.status === Status.Stale) this.withdrawAfter(reply.sequence)
  }

  private withdrawAfter(applied: number): void {
    const next = this.unconfirmed.at(0)
    if (!next?.isGuarded || next.sequence !== ((applied + 1) & 0xffff)) return
    this.isStale = true
    this.sequence = applied
    this.cancelResend?.()
    for (const update of this.unconfirmed.splice(0)) update.resolve("stale")
  }

  private confirm(sequence: number, outcome: Outcome): void {
    const { unconfirmed } = this
    const count = unconfirmed.findIndex((update) => update.sequence === sequence) + 1
    if (count === 0) return
    for (const update of unconfirmed.slice(WINDOW, WINDOW + count)) this.send(update.request)
    for (const update of unconfirmed.splice(0, count)) update.resolve(outcome)
    this.cancelResend?.()
    if (unconfirmed.length > 0) this.awaitConfirmation(0)
  }

  private awaitConfirmation(waitedMs: number): void {
    this.cancelResend = this.connection.clock.after(RESEND_MS, () => {
      if (waitedMs + RESEND_MS >= SILENCE_MS) return void this.end(this.silence())
      this.connection.write(enableFrame())
      for (const update of this.unconfirmed.slice(0, WINDOW)) this.send(update.request)
      this.awaitConfirmation(waitedMs + RESEND_MS)
    })
  }

  /** An idle host sends nothing, until the announcements hint at a restart. */
  private watch(): void {
    this.cancelWatch?.()
    const suspect = (): void => {
      this.watch()
      this.ping()
    }
    this.cancelWatch = this.connection.clock.after(ANNOUNCEMENT_GAP_MS, suspect, true)
  }

  private ping(): void {
    // A failure is reported through `whenEnded`.
    if (this.unconfirmed.length === 0) this.update(NOTHING).catch(() => {})
  }

  private silence(): LcdError {
    return new LcdError(
      "disconnected",
      `The display on ${this.connection.endpoint.name} has stopped answering.`,
    )
  }

  private failureOf({ status, body }: Reply): LcdError | undefined {
    const display = `The display on ${this.connection.endpoint.name}`
    if (status === Status.NoSession) return new LcdError("disconnected", `${display} has restarted.`)
    if (status === Status.BadRequest) {
      return new LcdError("refused", `${display} refused a request as malformed, and changed nothing.`)
    }
    if (status !== Status.BadVersion) return undefined
    const remedy = body[0] > PROTOCOL_VERSION ? "Update nibble-lcd on this host" : "Run `lcd flash`"
    return new LcdError(
      "protocol-version",
      `${display} speaks protocol ${body[0]}, and this host speaks ${PROTOCOL_VERSION}. ${remedy}.`,
    )
  }
}
