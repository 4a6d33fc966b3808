import { CALLS, type CallName } from "../display/calls.js"
import { LcdError } from "../errors.js"
import type { Port, PortListener } from "../link/port.js"
import type { Channel } from "./channel.js"
import { thisProcess } from "./handshake.js"
import { type FromGuest, type FromHolder, Interrupted, type Request, type State } from "./messages.js"

/** What a holder does for its guests. */
export interface Services {
  readonly state: State
  /** Resolves once the display answers. */
  readyDisplay(): Promise<void>
  call(name: CallName, args: unknown[], timeoutMs: number): Promise<unknown>
  tapHeldPort(listener: PortListener): Port
  yieldPort(boardId: string): Promise<void>
}

/** No more is read from a guest with this many characters of requests unanswered. */
const MAX_BACKLOG = 64 * 1024
/** So that at most 64 calls of one guest wait ahead of another's. */
const LEAST_WEIGHT = 1024
/** A guest that lets this much pile up is dropped. It comes back by itself once it reads again. */
const MAX_UNSENT = 1024 * 1024

/** One guest, as its holder sees it. */
export class Visit {
  wantsDisplay = false
  private hasJoined = false
  private isLeaving = false
  private lastId = 0
  private backlog = 0
  private port: Port | undefined

  constructor(
    private readonly channel: Channel,
    private readonly holder: Services,
  ) {
    channel.onMessage = (message: FromGuest, length) => {
      if (message.type === "bytes") this.port?.write(message.bytes)
      else if (!this.isLeaving) void this.answer(message, Math.max(length, LEAST_WEIGHT))
    }
    void channel.closed.then(() => this.port?.close())
  }

  tell(event: Extract<FromHolder, { type: "event" }>): void {
    if (!this.hasJoined) return
    this.sendState()
    this.send(event)
  }

  /** Later requests are left for the next holder. */
  stopServing(): void {
    this.isLeaving = true
  }

  sayGoodbye(pauseMs: number): Promise<void> {
    this.send({ type: "bye", lastId: this.lastId, pauseMs })
    return this.channel.close()
  }

  private async answer(request: Request & { id: number }, weight: number): Promise<void> {
    const id = (this.lastId = request.id)
    this.channel.setPaused((this.backlog += weight) >= MAX_BACKLOG)
    try {
      this.send({ type: "answer", id, result: await this.serve(request) })
    } catch (error) {
      // The goodbye that follows answers it.
      if (!(error instanceof Interrupted)) this.send({ type: "answer", id, error: error as Error })
      else if (request.type !== "call") void this.sayGoodbye(0)
    }
    if ((this.backlog -= weight) < MAX_BACKLOG) this.channel.setPaused(false)
  }

  private async serve(request: Request): Promise<unknown> {
    const { holder } = this
    if (request.type === "call" && this.hasJoined && Object.hasOwn(CALLS, request.name)) {
      return holder.call(request.name, request.args, request.timeoutMs)
    }
    if (request.type === "yield") return holder.yieldPort(request.boardId)
    if (request.type === "join") {
      this.wantsDisplay = true
      await holder.readyDisplay()
      this.hasJoined = true
      return this.sendState()
    }
    if (request.type === "tap") {
      this.port ??= holder.tapHeldPort({
        data: (bytes) => this.send({ type: "bytes", bytes }),
        lost: () => this.send({ type: "lost" }),
      })
      return undefined
    }
    const message = `The port is held by ${thisProcess()}, whose nibble-lcd is too old for this. Restart it.`
    throw new LcdError("unsupported", message)
  }

  private sendState(): void {
    const { info, connected, keyLog } = this.holder.state
    this.send({ type: "state", info, connected, keyLog })
  }

  private send(message: FromHolder): void {
    if (this.channel.stream.writableLength > MAX_UNSENT) this.channel.stream.destroy()
    else this.channel.send(message)
  }
}
