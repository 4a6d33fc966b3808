import { attach } from "../display/attach.js"
import { type CallName, EVENTS, invoke } from "../display/calls.js"
import { DirectDisplay } from "../display/direct.js"
import { LcdError } from "../errors.js"
import { type Endpoint, openedBy, type Port, type PortListener } from "../link/port.js"
import type { Channel } from "./channel.js"
import { Guest } from "./guest.js"
import { HeldPort } from "./held-port.js"
import { Interrupted, type State } from "./messages.js"
import type { DisplayPlan, EventListener, Route } from "./route.js"
import { type Services, Visit } from "./visit.js"

/** How long the others leave the port to one who has asked for it. */
const HEAD_START_MS = 300
/** How long a new guest waits for a lost board. */
const RETURN_MS = 5000

/** The route of the program that has the port open. It serves the others until it closes, or is asked to yield. */
export class Holder implements Route, Services {
  readonly isDirect = true
  readonly ended: Promise<number>
  onEvent?: EventListener
  private readonly visits = new Set<Visit>()
  private port: HeldPort | undefined
  private direct: DirectDisplay | undefined
  private opening: Promise<DirectDisplay> | undefined
  private ending: Promise<void> | undefined
  private announceEnd!: (pauseMs: number) => void
  /** A program that only taps the port keeps a display just while guests use it. */
  private isTapOnly = false
  private lastLoss: LcdError | undefined

  constructor(readonly endpoint: Endpoint) {
    this.ended = new Promise((resolve) => (this.announceEnd = resolve))
  }

  get state(): State {
    return this.direct!
  }

  async join(plan: DisplayPlan): Promise<void> {
    await (this.opening = this.openDisplay(plan))
  }

  call(name: CallName, args: unknown[], timeoutMs: number): Promise<unknown> {
    return this.withDirect((direct) => invoke(direct, name, args), timeoutMs)
  }

  async withDirect(task: (direct: DirectDisplay) => Promise<unknown>, timeoutMs: number): Promise<unknown> {
    if (this.ending) throw new Interrupted(false)
    this.direct!.setTimeLimit(timeoutMs)
    return await task(this.direct!)
  }

  tap(listener: PortListener): Promise<Port> {
    this.isTapOnly = true
    return this.openPort(this.endpoint, listener)
  }

  close(): Promise<void> {
    return (this.ending ??= this.handOver(0))
  }

  async readyDisplay(): Promise<void> {
    const places = (): Promise<Endpoint[]> => Promise.resolve([this.endpoint])
    this.opening ??= this.openDisplay({ timeoutMs: RETURN_MS, places })
    const direct = await this.opening.catch((error: unknown) => {
      // This program may have wanted another board, so the guest tries for itself.
      throw this.isTapOnly ? error : new Interrupted(false)
    })
    if (direct.connected) return
    await new Promise<void>((resolve, reject) => {
      const back = (): void => (cancel(), resolve())
      const giveUp = (): void => (direct.off("reconnect", back), reject(this.lastLoss!))
      const cancel = this.endpoint.clock.after(RETURN_MS, giveUp)
      direct.once("reconnect", back)
      void this.ended.then(cancel)
    })
  }

  tapHeldPort(listener: PortListener): Port {
    if (!this.port?.isOpen) throw new Interrupted(false)
    return this.port.tap(listener)
  }

  async yieldPort(boardId: string): Promise<void> {
    const direct = await this.opening?.catch(() => undefined)
    if (!direct || direct.info.id === boardId) await (this.ending ??= this.handOver(HEAD_START_MS))
  }

  private async openDisplay({ id, timeoutMs, places }: DisplayPlan): Promise<DirectDisplay> {
    const held = (endpoint: Endpoint): Endpoint =>
      openedBy(endpoint, (listener) => this.openPort(endpoint, listener))
    const board = await attach(held(this.endpoint), id)
    const settings = { timeoutMs, places: places && (async () => (await places()).map(held)) }
    const direct = await DirectDisplay.open(board, settings).catch(async (error: unknown) => {
      await board.session.connection.close()
      throw error
    })
    direct.on("disconnect", (error) => (this.lastLoss = error))
    for (const name of EVENTS) {
      direct.on(name, (...args: unknown[]) => {
        for (const visit of this.visits) visit.tell({ type: "event", name, args })
        this.onEvent?.(name, args)
      })
    }
    return (this.direct = direct)
  }

  private async openPort(endpoint: Endpoint, listener: PortListener): Promise<Port> {
    if (this.ending) throw new Interrupted(false)
    if (this.port?.isOpen && this.port.isAt(endpoint)) return this.port.tap(listener)
    this.port?.lose()
    await this.port?.close()
    const open = (): Promise<HeldPort> => HeldPort.open(endpoint, listener, (channel) => this.admit(channel))
    this.port = await open().catch(async (error: unknown) => {
      // Another program was first at a board that has come back. This one knows what the screen should show.
      const isBusy = error instanceof LcdError && error.code === "port-busy"
      const guest = isBusy && this.direct && (await Guest.of(endpoint))
      if (!guest) throw error
      await guest.askForPort(this.direct!.info.id)
      await guest.close()
      return open()
    })
    return this.port.tap(listener)
  }

  private admit(channel: Channel): void {
    if (this.ending) return void channel.stream.destroy()
    const visit = new Visit(channel, this)
    this.visits.add(visit)
    void channel.closed.then(() => {
      this.visits.delete(visit)
      const isWanted = !this.isTapOnly || [...this.visits].some(({ wantsDisplay }) => wantsDisplay)
      if (!isWanted && !this.ending) void this.closeDisplay()
    })
  }

  /** Finishes the calls that it has begun, unless the board is away. */
  private async closeDisplay(): Promise<void> {
    const { opening } = this
    this.opening = undefined
    const direct = await opening?.catch(() => undefined)
    if (!direct) return
    const abort = (): void => direct.abort(new Interrupted(true))
    if (!direct.connected) abort()
    await direct.once("disconnect", abort).close()
  }

  private async handOver(pauseMs: number): Promise<void> {
    for (const visit of this.visits) visit.stopServing()
    await this.closeDisplay()
    await this.port?.close()
    const goodbyes = [...this.visits].map((visit) => visit.sayGoodbye(pauseMs))
    this.announceEnd(pauseMs)
    await Promise.all(goodbyes)
  }
}
