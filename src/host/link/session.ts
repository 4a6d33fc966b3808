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

interface Update {
  sequence: number
  request: Uint8Array
  resolve(): void
  reject(error: LcdError): void
}

/** Sends queries, and updates in order and exactly once. The first failure ends the session. */
export class Session {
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

  /** Resolves when the operations are on the screen. */
  update(operations: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.ending) return reject(this.ending)
      const sequence = (this.sequence = (this.sequence + 1) & 0xffff)
      const request = encodeRequest(Kind.Update, sequence, this.id, operations)
      const place = this.unconfirmed.push({ sequence, request, resolve, reject })
      if (place <= WINDOW) this.send(request)
      if (place === 1) this.awaitConfirmation(0)
    })
  }

  /** The first query must be Hello. A refusal that does not end the session is returned as the reply's status. */
  async query(kind: Kind, body: Uint8Array = NOTHING, resendMs = QUERY_RESEND_MS): Promise<Reply> {
    if (this.ending) throw this.ending
    const tag = (this.queries = (this.queries + 1) & 0xffff)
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
    if (reply?.session !== this.id || reply.kind !== Kind.Update) return
    const failure = this.failureOf(reply)
    if (failure) this.end(failure)
    else this.confirm(reply.sequence)
  }

  private confirm(sequence: number): void {
    const { unconfirmed } = this
    const count = unconfirmed.findIndex((update) => update.sequence === sequence) + 1
    if (count === 0) return
    for (const update of unconfirmed.slice(WINDOW, WINDOW + count)) this.send(update.request)
    for (const update of unconfirmed.splice(0, count)) update.resolve()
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
