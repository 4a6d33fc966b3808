import type { CallName } from "../display/calls.js"
import { LcdError, refuse } from "../errors.js"
import { type Endpoint, MAX_UNSENT_BYTES, type Port, type PortListener } from "../link/port.js"
import { type Channel, MAX_MESSAGE } from "./channel.js"
import { encode } from "./encoding.js"
import { type FromHolder, Interrupted, type Request, type State } from "./messages.js"
import { meetHolder } from "./rendezvous.js"
import type { DisplayPlan, EventListener, Route } from "./route.js"

/** A holder may still be waiting for its board to start. */
const ANSWER_MS = 20_000

/** The route through another program, which holds the port. */
export class Guest implements Route {
  readonly isDirect = false
  state!: State
  readonly ended: Promise<number>
  onEvent?: EventListener
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>()
  private listener: PortListener | undefined
  private requests = 0
  private hasAsked = false
  private bye: { lastId: number; pauseMs: number } | undefined
  /** The holder's name for the port, which may be a link to it. */
  private holdersPort = ""

  private constructor(
    readonly endpoint: Endpoint,
    private readonly channel: Channel,
    readonly holderName: string,
  ) {
    channel.onMessage = (message: FromHolder) => this.receive(message)
    this.ended = channel.closed.then(() => {
      // A holder that was killed may have started any request.
      const { lastId, pauseMs } = (this.bye ??= { lastId: Infinity, pauseMs: 0 })
      for (const [id, request] of this.waiting) request.reject(new Interrupted(id <= lastId))
      return this.hasAsked ? 0 : pauseMs
    })
  }

  /** Undefined if none of our programs holds the port. */
  static async of(endpoint: Endpoint): Promise<Guest | undefined> {
    const meeting = await meetHolder(endpoint)
    return meeting && new Guest(endpoint, meeting.channel, meeting.holderName)
  }

  async join({ id = "" }: DisplayPlan): Promise<void> {
    await this.requestInTime({ type: "join" })
    const { info } = this.state
    if (!info.id.startsWith(id.toLowerCase())) {
      throw new LcdError("no-display", `The board on ${info.port} is ${info.id}, not ${id}.`)
    }
  }

  async call(name: CallName, args: unknown[], timeoutMs: number): Promise<unknown> {
    if (encode(args).length > MAX_MESSAGE / 2) refuse(`The text for ${name}() is far too long. Send less.`)
    return this.request({ type: "call", name, args, timeoutMs })
  }

  async withDirect(): Promise<never> {
    await this.askForPort(this.state.info.id)
    throw new Interrupted(false)
  }

  async tap(listener: PortListener): Promise<Pick<Port, "write">> {
    const { channel } = this
    this.listener = listener
    await this.requestInTime({ type: "tap" })
    return {
      write: (bytes) =>
        void (channel.stream.writableLength < MAX_UNSENT_BYTES && channel.send({ type: "bytes", bytes })),
    }
  }

  async askForPort(boardId: string): Promise<void> {
    this.hasAsked = true
    // A holder that agrees says goodbye instead of answering.
    await this.requestInTime({ type: "yield", boardId }).catch(() => {})
  }

  async close(): Promise<void> {
    await this.channel.close()
  }

  private request(request: Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.bye || !this.channel.stream.writable) throw new Interrupted(false)
      const id = ++this.requests
      this.waiting.set(id, { resolve, reject })
      this.channel.send({ ...request, id })
    })
  }

  private requestInTime(request: Request): Promise<unknown> {
    const message = `${this.endpoint.name} is held by ${this.holderName}, which does not answer. Stop it.`
    let limit: NodeJS.Timeout
    return new Promise((resolve, reject) => {
      limit = setTimeout(() => reject(new LcdError("port-busy", message)), ANSWER_MS)
      this.request(request).then(resolve, reject)
    }).finally(() => clearTimeout(limit))
  }

  private receive(message: FromHolder): void {
    // What a listener throws is its program's affair, and must not be taken for a fault of the channel.
    if (message.type === "event") queueMicrotask(() => this.onEvent?.(message.name, message.args))
    else if (message.type === "bytes") queueMicrotask(() => this.listener?.data(message.bytes))
    else if (message.type === "lost") queueMicrotask(() => this.listener?.lost())
    else if (message.type === "bye") this.bye = message
    else if (message.type === "state") {
      const { info, connected, keyLog } = message
      this.holdersPort ||= info.port
      const port = info.port === this.holdersPort ? this.endpoint.name : info.port
      this.state = { info: { ...info, port }, connected, keyLog }
    } else if (message.type === "answer") {
      const request = this.waiting.get(message.id)
      this.waiting.delete(message.id)
      if (message.error) request?.reject(message.error)
      else request?.resolve(message.result)
    }
  }
}
