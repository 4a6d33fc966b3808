import { LcdError } from "../errors.js"
import type { Cancel, Clock } from "../link/clock.js"
import type { Attachment } from "./attach.js"
import { type BoardState, readBoardState } from "./board-state.js"
import { Mirror } from "./mirror.js"
import { type EncodedOp, packUpdates } from "./operations.js"
import { Picture } from "./picture.js"

/** The board, for a call that needs it to itself. All earlier calls are on the screen. */
export interface Exclusive extends Attachment {
  picture: Picture
  send(operations: readonly EncodedOp[]): Promise<void>
  /** Puts the picture on the screen. */
  flush(): Promise<void>
  /** Reads the board, and makes the picture what it holds. */
  adopt(): Promise<BoardState>
}

interface Call {
  change?: (picture: Picture) => unknown
  task?: (board: Exclusive) => Promise<unknown>
  result?: unknown
  /** The call showed text with `forMs`, which may expire before the board is back. */
  isHeld?: boolean
  /** The call was rejected, but its change still goes into the picture, so that the newest text shows later. */
  isOverdue?: boolean
  resolve(result: unknown): void
  reject(error: Error): void
}

/** With more calls than this waiting, they go out as one update. */
const MERGE_BEYOND = 8

/** Runs calls in their order, keeps the picture through outages, and settles every call in bounded time. */
export class Pipeline {
  picture!: Picture
  private mirror!: Mirror
  private board: Attachment | undefined
  private waiting: Call[] = []
  /** In the picture, and not yet known to be on the screen. */
  private readonly unconfirmed = new Set<Call>()
  private readonly unsettled = new Set<Promise<unknown>>()
  private lastUpdate: Promise<unknown> = Promise.resolve()
  private isBusy = false
  private hasUnsentChange = false
  /** The picture holds something that the board will not take, so it must not be sent again. */
  private wasRefused = false
  private lastFailure: LcdError | undefined
  private refusal: LcdError | undefined

  constructor(
    private readonly clock: Clock,
    public timeoutMs: number,
  ) {}

  /** The first time, and after a change of module, the picture is what the board holds. Otherwise it is restored. */
  async attach(board: Attachment): Promise<void> {
    const { columns, rows, split, rom } = board.info
    const shape = { columns, rows, split, rom }
    const fits = JSON.stringify(shape) === JSON.stringify(this.picture?.shape) && !this.wasRefused
    this.mirror = new Mirror(shape)
    this.lastUpdate = Promise.resolve()
    if (fits) {
      const { picture } = this
      picture.expire(this.clock.nowMs())
      // The board's own screens are not restored by the host.
      if (picture.revision === 0 && (picture.standalone || board.info.hasProgram)) this.mirror.revision = 0
      // A call that times out meanwhile changes the picture again.
      do await this.flush(board)
      while (this.hasUnsentChange)
    } else {
      const state = await readBoardState(board.session, shape)
      for (const call of this.unconfirmed) call.reject(this.lastFailure!)
      this.picture = new Picture(shape)
      this.adopt(state)
    }
    const late = new LcdError("timeout", "The text's time was up before the display came back.")
    for (const call of this.unconfirmed) {
      if (call.isHeld && this.picture.standalone) call.reject(late)
      else call.resolve(call.result)
    }
    this.board = board
    this.lastFailure = undefined
    this.wasRefused = false
    this.advance()
  }

  detach(failure: LcdError): void {
    this.board = undefined
    this.lastFailure = failure
    this.wasRefused ||= failure.code === "refused"
    if (this.wasRefused) for (const call of this.unconfirmed) call.reject(failure)
  }

  /** The newest reason why the board is away, for calls that time out. */
  explain(failure: LcdError): void {
    this.lastFailure = failure
  }

  /** Later calls reject. Resolves when the earlier ones have settled. */
  async drain(refusal: LcdError): Promise<void> {
    this.refusal ??= refusal
    await Promise.allSettled([...this.unsettled])
  }

  abort(error: LcdError): void {
    this.refusal ??= error
    for (const call of [...this.unconfirmed, ...this.waiting.splice(0)]) call.reject(error)
  }

  /** `change` must throw before it alters the picture, or not at all. */
  change<Result>(change: (picture: Picture) => Result): Promise<Result> {
    return this.enqueue({ change })
  }

  /** A task is never repeated: if the link fails meanwhile, it rejects. */
  exclusive<Result>(task: (board: Exclusive) => Promise<Result>, extraMs = 0): Promise<Result> {
    return this.enqueue({ task }, extraMs)
  }

  private enqueue<Result>(work: Pick<Call, "change" | "task">, extraMs = 0): Promise<Result> {
    if (this.refusal) return Promise.reject(this.refusal)
    const timeoutMs = this.timeoutMs + extraMs
    let settled = (): void => {}
    const done = new Promise<void>((resolve) => (settled = resolve))
    this.unsettled.add(done)
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        cancelDeadline()
        this.unconfirmed.delete(call)
        this.unsettled.delete(done)
        settled()
      }
      const call: Call = {
        ...work,
        resolve: (result) => (settle(), resolve(result as Result)),
        reject: (error) => (settle(), reject(error)),
      }
      const cancelDeadline: Cancel = this.clock.after(timeoutMs, () => this.giveUp(call, timeoutMs))
      this.waiting.push(call)
      this.advance()
    })
  }

  private giveUp(call: Call, timeoutMs: number): void {
    call.isOverdue = true
    if (call.task) this.waiting = this.waiting.filter((other) => other !== call)
    const cause = this.lastFailure
    const why = cause?.message ?? "It is too slow to answer."
    call.reject(
      new LcdError("timeout", `The display did not confirm within ${timeoutMs / 1000} s. ${why}`, { cause }),
    )
    this.advance()
  }

  private advance(): void {
    while (!this.isBusy && this.waiting[0]?.isOverdue) this.apply(this.waiting.shift()!)
    while (this.board?.session.hasRoom && !this.isBusy && (this.hasUnsentChange || this.waiting.length > 0)) {
      const firstTask = this.waiting.findIndex((call) => call.task)
      if (firstTask === 0 && !this.hasUnsentChange)
        return void this.runTask(this.board, this.waiting.shift()!)
      const changes = firstTask < 0 ? this.waiting.length : firstTask
      const calls = this.waiting
        .splice(0, changes > MERGE_BEYOND ? changes : Math.min(changes, 1))
        .filter((call) => this.apply(call))
      if (!this.hasUnsentChange) continue
      if (this.board.info.hasProgram) this.mirror.forgetScreen()
      this.flush(this.board).then(
        () => {
          for (const call of calls) call.resolve(call.result)
          this.advance()
        },
        // The calls stay unconfirmed, until the next connection or their deadline.
        () => {},
      )
    }
  }

  private apply(call: Call): boolean {
    const { picture } = this
    const { revision } = picture
    try {
      picture.expire(this.clock.nowMs())
      call.result = call.change!(picture)
    } catch (error) {
      call.reject(error as Error)
      return false
    }
    call.isHeld = picture.revision !== revision && picture.holdUntilMs !== undefined
    if (!call.isOverdue) this.unconfirmed.add(call)
    return (this.hasUnsentChange = true)
  }

  private async runTask(board: Attachment, call: Call): Promise<void> {
    this.isBusy = true
    try {
      await this.send(board, [])
      this.picture.expire(this.clock.nowMs())
      const exclusive: Exclusive = {
        ...board,
        picture: this.picture,
        send: (operations) => this.send(board, operations),
        flush: () => this.flush(board),
        adopt: async () => this.adopt(await readBoardState(board.session, board.info)),
      }
      call.resolve(await call.task!(exclusive))
    } catch (error) {
      // The port is closed after any failure, and the caller should hear of that failure.
      call.reject(
        (error instanceof LcdError && error.code === "closed" && this.lastFailure) || (error as Error),
      )
    }
    this.isBusy = false
    this.advance()
  }

  private adopt(state: BoardState): BoardState {
    this.picture.adopt(state, this.clock.nowMs())
    this.mirror.adopt(state)
    this.mirror.revision = this.picture.revision
    return state
  }

  private flush(board: Attachment): Promise<void> {
    this.hasUnsentChange = false
    return this.send(board, this.mirror.catchUp(this.picture, this.clock.nowMs()))
  }

  /** With no operations, it still waits for those sent before. */
  private async send({ session }: Attachment, operations: readonly EncodedOp[]): Promise<void> {
    const updates = packUpdates(operations).map((update) => session.update(update))
    if (updates.length > 0) this.lastUpdate = Promise.all(updates)
    await this.lastUpdate
  }
}
