import { setImmediate } from "node:timers/promises"
import { type CallName, CALLS, type CallTraits } from "../display/calls.js"
import type { DirectDisplay, DisplayEvents } from "../display/direct.js"
import { eventsSince, type KeyLog } from "../display/keys.js"
import { LcdError } from "../errors.js"
import type { Cancel, Clock } from "../link/clock.js"
import type { Endpoint } from "../link/port.js"
import { decode, encode } from "./encoding.js"
import { findRoute } from "./find-route.js"
import { Interrupted, type State } from "./messages.js"
import type { DisplayPlan, Route } from "./route.js"

interface Call extends CallTraits {
  send(route: Route): Promise<unknown>
  resolve(result: unknown): void
  reject(error: Error): void
  cancelDeadline?: Cancel
}

export interface RouterPlan extends DisplayPlan {
  /** Never rejects. */
  places: () => Promise<Endpoint[]>
  reconnect: boolean
}

/** A holder's own timeout knows the cause, so it gets the time to arrive first. */
const GRACE_MS = 250
const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 1000

/** Sends one program's calls along its route. When the holder goes, it finds a new route, and sends them again. */
export class Router {
  onEvent: (name: keyof DisplayEvents, args: unknown[]) => void = () => {}
  private readonly clock: Clock
  /** In their order. */
  private readonly calls = new Set<Call>()
  private hasRoute = false
  private isConnected = true
  private isShut = false
  private seenKeys: KeyLog | undefined
  private readonly heldKeys = new Set<string>()
  private failure: LcdError | undefined
  private refusal: LcdError | undefined
  private seeking: Promise<void> | undefined
  private endPause: (() => void) | undefined
  private onIdle: (() => void) | undefined

  private constructor(
    private route: Route,
    private readonly plan: RouterPlan,
  ) {
    this.clock = route.endpoint.clock
    this.use(route)
  }

  static async open(endpoint: Endpoint, plan: RouterPlan): Promise<Router> {
    return new Router(await joinAt(endpoint, plan), plan)
  }

  get state(): State {
    return { info: this.route.state.info, connected: this.isConnected }
  }

  async call(name: CallName, args: unknown[]): Promise<unknown> {
    // The caller may change an argument while the call waits. A direct display makes its own copies.
    const kept = this.isDirect ? args : (decode(encode(args)) as unknown[])
    return this.enqueue(CALLS[name], (route) => route.call(name, kept, this.plan.timeoutMs))
  }

  withDirect<Result>(task: (direct: DirectDisplay) => Promise<Result>, extraMs: number): Promise<Result> {
    const send = (route: Route): Promise<unknown> => route.withDirect(task, this.plan.timeoutMs)
    return this.enqueue({ once: true, extraMs }, send) as Promise<Result>
  }

  async close(): Promise<void> {
    this.refusal ??= new LcdError("closed", "This display has been closed. Call connect() again.")
    if (this.calls.size > 0) await new Promise<void>((resolve) => (this.onIdle = resolve))
    this.isShut = true
    this.endPause?.()
    await this.seeking
    await this.route.close()
    this.isConnected = false
  }

  private get isDirect(): boolean {
    return this.hasRoute && this.route.isDirect
  }

  private enqueue(traits: CallTraits, send: Call["send"]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.refusal) return reject(this.refusal)
      const settle = (): void => {
        call.cancelDeadline?.()
        this.calls.delete(call)
        if (this.calls.size === 0) this.onIdle?.()
      }
      const call: Call = {
        ...traits,
        send,
        resolve: (result) => (settle(), resolve(result)),
        reject: (error) => (settle(), reject(error)),
      }
      this.calls.add(call)
      // A direct display keeps the time itself.
      if (!this.isDirect) this.limit(call)
      if (this.hasRoute) this.send(call)
    })
  }

  private send(call: Call): void {
    call.send(this.route).then(
      (result) => call.resolve(result),
      (error: Error) => {
        if (error instanceof Interrupted && !(call.once && error.mayHaveRun)) this.limit(call)
        else call.reject(error)
      },
    )
  }

  private limit(call: Call): void {
    const timeoutMs = this.plan.timeoutMs + (call.extraMs ?? 0)
    call.cancelDeadline ??= this.clock.after(timeoutMs + GRACE_MS, () => {
      const cause = this.failure
      const why = cause?.message ?? "The program that holds its port does not answer."
      const message = `The display did not confirm within ${timeoutMs / 1000} s. ${why}`
      call.reject(new LcdError("timeout", message, { cause }))
    })
  }

  private use(route: Route): void {
    this.route = route
    this.hasRoute = true
    this.failure = undefined
    route.onEvent = (name, args) => {
      if (name === "disconnect") this.lose(args[0] as LcdError)
      else if (name === "reconnect") this.regain()
      else if (name === "keyLog") this.passOnKeys(args[0] as KeyLog)
    }
    void route.ended.then((pauseMs) => {
      this.hasRoute = false
      if (!this.isShut) this.seeking = this.seek(pauseMs)
    })
    for (const call of this.calls) this.send(call)
    if (route.state.connected) this.regain()
    else this.isConnected = false
    if (route.state.keyLog) this.passOnKeys(route.state.keyLog)
  }

  /** Events from before the first connection are dropped. Those from an outage or a change of holder come now. */
  private passOnKeys(log: KeyLog): void {
    const events = eventsSince(this.seenKeys, log)
    if (!events) return
    // A board that has restarted will not report the end of a press from before.
    const hasRestarted = this.seenKeys?.firstSession !== log.firstSession
    const releases = hasRestarted ? [...this.heldKeys].map((name) => ({ name, down: false })) : []
    this.seenKeys = log
    for (const { name, down } of [...releases, ...events]) {
      this.heldKeys[down ? "add" : "delete"](name)
      // A listener that throws must not break off the reading of the port.
      queueMicrotask(() => this.onEvent("key", [{ name, down }]))
    }
  }

  private regain(): void {
    if (this.isConnected || this.isShut) return
    this.isConnected = true
    this.onEvent("reconnect", [])
  }

  private lose(error: LcdError): void {
    if (!this.isConnected || this.isShut) return
    this.isConnected = false
    if (!this.plan.reconnect) {
      this.refusal ??= error
      for (const call of this.calls) call.reject(error)
      this.isShut = true
      void this.route.close()
    }
    this.onEvent("disconnect", [error])
  }

  /** A change of holder is no outage: "disconnect" is emitted only if the board cannot be reached. */
  private async seek(headStartMs: number): Promise<void> {
    const { endpoint, state } = this.route
    const plan = { ...this.plan, id: state.info.id }
    // The old route's calls are rejected first.
    await setImmediate()
    if (headStartMs > 0) await this.pause(headStartMs, false)
    // Once the board is lost, its path may pass to another device.
    let isWhereItWas = this.isConnected && state.info.port === endpoint.name
    for (let pauseMs = FIRST_PAUSE_MS; !this.isShut; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      for (const place of isWhereItWas ? [endpoint] : await plan.places()) {
        const route = await joinAt(place, plan).catch((error: unknown) => {
          if (!(error instanceof LcdError)) throw error
          this.failure = error
        })
        if (route) return this.use(route)
      }
      isWhereItWas = false
      const why = this.failure?.message ?? `${state.info.port} has gone. Check the cable.`
      this.lose(new LcdError("disconnected", why, { cause: this.failure }))
      await this.pause(pauseMs, true)
    }
  }

  private pause(delayMs: number, isBackground: boolean): Promise<void> {
    return new Promise((resolve) => {
      if (this.isShut) return resolve()
      const cancel = this.clock.after(delayMs, resolve, isBackground)
      this.endPause = () => (cancel(), resolve())
    })
  }
}

function joinAt(endpoint: Endpoint, { id, timeoutMs, places, reconnect }: RouterPlan): Promise<Route> {
  return findRoute(endpoint, (route) => route.join({ id, timeoutMs, places: reconnect ? places : undefined }))
}
