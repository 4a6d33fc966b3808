import { LcdError } from "../errors.js"
import type { Cancel, Clock } from "../link/clock.js"
import type { Outcome } from "../link/session.js"
import type { Attachment } from "./attach.js"
import { type Applied, Backlog } from "./backlog.js"
import { type BoardState, readBoardState } from "./board-state.js"
import { busFaultError } from "./bus-fault.js"
import { type EncodedOp, packUpdates } from "./operations.js"
import { addAll, isSetting } from "./parts.js"
import type { Picture } from "./picture.js"
import { ScreenCopy } from "./screen-copy.js"
import type { Delivery } from "./trust.js"

/** The board, for a call that needs it to itself. All earlier calls are on the screen. */
export interface Exclusive extends Attachment {
  picture: Picture
  send(operations: readonly EncodedOp[]): Promise<void>
  /** Changes the picture, and puts that on the screen. */
  change(change: (picture: Picture) => void): Promise<void>
  /** Reads the board, and makes the picture what it holds. */
  adopt(): Promise<BoardState>
}

/**
 * It must throw before it alters the picture, or not at all. It runs again if the picture proves out of date;
 * `mayHaveArrived` then says that the board may hold its first result already.
 */
export type Change<Result> = (picture: Picture, mayHaveArrived: boolean) => Result

interface Call extends Applied {
  change?: Change<unknown>
  task?: (board: Exclusive) => Promise<unknown>
  madeAtMs: number
  /** When what it shows is to end, which may be before the board is back. */
  untilMs?: number
  result?: unknown
  /** The call was rejected, but its change still goes into the picture, so that the newest text shows later. */
  isOverdue?: boolean
  /** It was sent on a connection that was lost before the reply came. */
  mayHaveArrived?: boolean
  /** How often it has been run again on a fresh reading of the board. */
  reruns: number
  resolve(result: unknown): void
  reject(error: Error): void
}

/** With more calls than this waiting, they go out as one update. */
const MERGE_BEYOND = 8

/** Runs calls in their order, keeps the picture through outages, and settles every call in bounded time. */
export class Pipeline {
  private copy!: ScreenCopy
  private board: Attachment | undefined
  private waiting: Call[] = []
  private readonly backlog = new Backlog<Call>()
  private readonly unsettled = new Set<Promise<unknown>>()
  private isBusy = false
  /** The picture holds something that the board will not take, so it must not be sent again. */
  private wasRefused = false
  /** Unless the board has restarted, another host has taken the session. */
  private wasOusted = false
  private lastFailure: LcdError | undefined
  private refusal: LcdError | undefined

  constructor(
    private readonly clock: Clock,
    public timeoutMs: number,
  ) {}

  /** The picture becomes what the board holds, plus what it has lost in a restart and what it has yet to get. */
  async attach(board: Attachment, state: BoardState): Promise<void> {
    const isLate = ({ untilMs = Infinity }: Call): boolean => untilMs <= this.clock.nowMs()
    const late = [...this.backlog.calls, ...this.waiting].filter(isLate)
    for (const call of late) this.giveUp(call)
    try {
      await this.resend(board, state, true)
    } finally {
      // They are told once the text that they were to replace has gone.
      for (const call of late)
        call.reject(new LcdError("timeout", "The text's time was up before the display came back."))
    }
    this.board = board
    this.lastFailure = undefined
    this.advance()
  }

  detach(failure: LcdError): void {
    this.wasOusted = this.board?.session.isUnknownToBoard ?? false
    this.board = undefined
    this.lastFailure = failure
    if (failure.code !== "refused") return
    this.wasRefused = true
    for (const call of this.backlog.restart()) call.reject(failure)
  }

  /** The newest reason why the board is away, for calls that time out. */
  explain(failure: LcdError): void {
    if (failure.code === "refused") this.detach(failure)
    this.lastFailure = failure
  }

  /** Later calls reject. Resolves when the earlier ones have settled. */
  async drain(refusal: LcdError): Promise<void> {
    this.refusal ??= refusal
    await Promise.allSettled([...this.unsettled])
  }

  abort(error: LcdError): void {
    this.refusal ??= error
    for (const call of [...this.backlog.restart(), ...this.waiting.splice(0)]) call.reject(error)
  }

  change<Result>(change: Change<Result>, untilMs?: number): Promise<Result> {
    // Behind a task that waits for the board, a wrong call would be found out only after its time.
    if (!this.board && this.waiting.length > 0) change(this.copy.picture.clone(), false)
    return this.enqueue({ change, untilMs })
  }

  /** A task is never repeated: if the link fails meanwhile, it rejects. */
  exclusive<Result>(task: (board: Exclusive) => Promise<Result>, extraMs = 0): Promise<Result> {
    return this.enqueue({ task }, extraMs)
  }

  private enqueue<Result>(work: Pick<Call, "change" | "task" | "untilMs">, extraMs = 0): Promise<Result> {
    if (this.refusal) return Promise.reject(this.refusal)
    const timeoutMs = this.timeoutMs + extraMs
    let settled = (): void => {}
    const done = new Promise<void>((resolve) => (settled = resolve))
    this.unsettled.add(done)
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        cancelDeadline()
        this.unsettled.delete(done)
        settled()
      }
      const call: Call = {
        ...work,
        parts: NO_PARTS,
        reruns: 0,
        madeAtMs: this.clock.nowMs(),
        resolve: (result) => (settle(), resolve(result as Result)),
        reject: (error) => (settle(), reject(error)),
      }
      const cancelDeadline: Cancel = this.clock.after(timeoutMs, () => {
        const cause = this.lastFailure
        const why = cause?.message ?? "It is too slow to answer."
        const message = `The display did not confirm within ${timeoutMs / 1000} s. ${why}`
        this.giveUp(call)
        call.reject(new LcdError("timeout", message, { cause }))
        this.advance()
      })
      this.waiting.push(call)
      this.advance()
    })
  }

  private giveUp(call: Call): void {
    call.isOverdue = true
    if (call.task) this.waiting = this.waiting.filter((other) => other !== call)
    else if (call.parts !== NO_PARTS) this.backlog.keepChangeOf(call)
  }

  private advance(): void {
    const { backlog } = this
    // With the board away, a wrong call is refused at once.
    while (!this.isBusy && this.waiting[0]?.change && (!this.board || this.waiting[0].isOverdue)) {
      this.apply(this.waiting.shift()!)
    }
    while (this.board && !this.isBusy) {
      const { board } = this
      if (board.session.isStale) return void this.occupy(() => this.readAndResend(board))
      if (!board.session.hasRoom) return
      const firstTask = this.waiting.findIndex((call) => call.task)
      const changes = firstTask < 0 ? this.waiting.length : firstTask
      const calls = this.waiting.splice(0, changes > MERGE_BEYOND ? changes : Math.min(changes, 1))
      for (const call of calls) this.apply(call)
      const isIdle = backlog.sent.size === 0
      if (backlog.unsent.isEmpty) {
        if (calls.length > 0) continue
        if (firstTask === 0 && isIdle) void this.occupy(() => this.runTask(board, this.waiting.shift()!))
        return
      }
      const delivery = this.copy.trust.delivery(backlog.unsent.touched)
      if (delivery === "after-reading") return void (isIdle && this.occupy(() => this.readAndResend(board)))
      // If the link fails, the calls stay in the backlog, until the next connection or their deadline.
      this.flush(board, delivery).then(
        () => this.advance(),
        () => {},
      )
    }
  }

  private apply(call: Call): void {
    const { picture } = this.copy
    try {
      picture.expire(call.madeAtMs)
      Object.assign(
        call,
        this.copy.change(() => call.change!(picture, call.mayHaveArrived ?? false)),
      )
    } catch (error) {
      call.reject(error as Error)
      return
    }
    if (picture.holdUntilMs !== undefined && ![...call.parts].every(isSetting))
      call.untilMs = picture.holdUntilMs
    this.backlog.add(call)
    if (call.isOverdue) this.backlog.keepChangeOf(call)
  }

  /** Nothing else goes to the board meanwhile. */
  private async occupy(work: () => Promise<void>): Promise<void> {
    this.isBusy = true
    await work()
    this.isBusy = false
    this.advance()
  }

  private async readAndResend(board: Attachment): Promise<void> {
    try {
      const state = await readBoardState(board.session, board.info)
      board.session.resume()
      await this.resend(board, state, false)
    } catch (error) {
      board.session.end(error as LcdError)
    }
  }

  /** Runs the unconfirmed calls again on what the board holds. */
  private async resend(board: Attachment, state: BoardState, isNewSession: boolean): Promise<void> {
    const { backlog } = this
    const calls = backlog.restart()
    const { kept, touched } = backlog.unsent
    const isFirst = !this.copy?.fits(board.info) || this.wasRefused
    if (isFirst) {
      this.copy = new ScreenCopy(board.info)
      this.wasRefused = false
      kept.clear()
    }
    const mayHaveArrived =
      isNewSession && (!this.wasOusted || this.copy.trust.hasRestarted(state, board.info))
    addAll(touched, this.copy.rebase(state, board.info, this.clock.nowMs(), kept, isNewSession && !isFirst))
    for (const call of calls) {
      call.reruns++
      call.mayHaveArrived ||= mayHaveArrived
      if (call.isKept && !isFirst) backlog.unsent.calls.add(call)
      else this.apply(call)
    }
    if (backlog.unsent.isEmpty) kept.clear()
    else await this.flush(board, "self-contained")
  }

  private async flush(board: Attachment, delivery: Exclude<Delivery, "after-reading">): Promise<void> {
    const { copy, clock } = this
    const batch = this.backlog.send()
    const operations = copy.operations(
      batch.touched,
      delivery === "self-contained",
      board.info,
      clock.nowMs(),
    )
    const [oldest] = batch.calls
    const guard = copy.trust.guard(delivery, operations, oldest?.reruns ?? 0)
    const outcome = await deliver(board, operations, guard)
    if (outcome === "stale") return
    this.backlog.sent.delete(batch)
    for (const call of batch.calls) {
      if (outcome === "shown") call.resolve(call.result)
      else call.reject(busFaultError(outcome.busFault))
    }
  }

  private async runTask(board: Attachment, call: Call): Promise<void> {
    const { copy, clock } = this
    const send = async (operations: readonly EncodedOp[]): Promise<void> => {
      const outcome = await deliver(board, operations)
      if (typeof outcome === "object") throw busFaultError(outcome.busFault)
    }
    copy.picture.expire(clock.nowMs())
    const exclusive: Exclusive = {
      ...board,
      picture: copy.picture,
      send,
      change: (change) => send(copy.operations(copy.change(change).parts, true, board.info, clock.nowMs())),
      adopt: async () => {
        const state = await readBoardState(board.session, board.info)
        copy.rebase(state, board.info, clock.nowMs())
        return state
      },
    }
    try {
      call.resolve(await call.task!(exclusive))
    } catch (error) {
      // The port is closed after any failure, and the caller should hear of that failure.
      call.reject(
        (error instanceof LcdError && error.code === "closed" && this.lastFailure) || (error as Error),
      )
    }
  }
}

const NO_PARTS: Applied["parts"] = new Set()

/** What became of the last update holds for them all. */
async function deliver(
  { session }: Attachment,
  operations: readonly EncodedOp[],
  guard?: number,
): Promise<Outcome> {
  const outcomes = await Promise.all(packUpdates(operations).map((update) => session.update(update, guard)))
  return outcomes.at(-1)!
}
