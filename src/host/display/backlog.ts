import { addAll, type Part, type Parts } from "./parts.js"

/** A call whose change is in the picture. */
export interface Applied {
  parts: Parts
  /** Its parts are kept as the picture has them, so it is not run again. */
  isKept?: boolean
}

/** Calls that go to the board together. */
export class Batch<Call extends Applied> {
  readonly calls = new Set<Call>()
  readonly touched = new Set<Part>()
  /** Written by calls that have timed out, or lost in a restart. However long an outage lasts, this stays small. */
  readonly kept = new Set<Part>()

  get isEmpty(): boolean {
    return this.calls.size === 0 && this.touched.size === 0
  }
}

/** All that is in the picture and not yet known to be on the screen, in its order. */
export class Backlog<Call extends Applied> {
  unsent = new Batch<Call>()
  readonly sent = new Set<Batch<Call>>()

  get calls(): Call[] {
    return this.batches().flatMap(({ calls }) => [...calls])
  }

  add(call: Call): void {
    this.unsent.calls.add(call)
    addAll(this.unsent.touched, call.parts)
  }

  /** Counts the unsent batch as sent, and returns it. */
  send(): Batch<Call> {
    const batch = this.unsent
    this.sent.add(batch)
    this.unsent = new Batch()
    return batch
  }

  /** Forgets a call but keeps its change. Those before it are kept too, or running them again would undo it. */
  keepChangeOf(call: Call): void {
    for (const { calls, kept } of this.batches()) {
      for (const earlier of calls) {
        if (!earlier.isKept) addAll(kept, earlier.parts)
        earlier.isKept = true
        if (earlier === call) return void calls.delete(call)
      }
    }
  }

  /** Starts afresh, with only the kept parts. Returns the calls, which are to be added again. */
  restart(): Call[] {
    const { calls } = this
    const fresh = new Batch<Call>()
    for (const { kept } of this.batches()) addAll(fresh.kept, kept)
    this.sent.clear()
    this.unsent = fresh
    return calls
  }

  private batches(): Batch<Call>[] {
    return [...this.sent, this.unsent]
  }
}
