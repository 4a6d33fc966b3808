import * as ds from "@devicescript/core"
import { crossClockWrap, msUntilClockWrap } from "./clock-wrap.js"
import type { Turns } from "./turns.js"

export const NEVER = Infinity

export interface Task {
  /** `run` sets it for the next time; anyone else goes through `schedule`. */
  dueMs: number
  run(lateMs: number): ds.AsyncVoid
}

/** What tasks take turns at. */
export interface Owner {
  readonly turns: Turns
  end(): void
  /** Passes time without sleeping. */
  spin(durationUs: number): void
}

/** Runs all timed work in one fiber, since each fiber costs heap and must be nursed over the clock's wrap. */
export class Scheduler {
  private readonly tasks: Task[] = []
  private fiber: ds.Fiber

  add(task: Task): void {
    this.tasks.push(task)
  }

  schedule(task: Task, delayMs: number): void {
    task.dueMs = ds.millis() + delayMs
    if (this.fiber && this.fiber.suspended) this.fiber.resume(undefined)
  }

  async runForever(owner: Owner): Promise<void> {
    this.fiber = ds.Fiber.self()
    while (true) {
      let next = this.tasks[0]
      for (const task of this.tasks) if (task.dueMs < next.dueMs) next = task
      const waitMs = next.dueMs - ds.millis()
      const wrapMs = msUntilClockWrap()
      if (wrapMs <= 0) await crossClockWrap(owner.spin)
      else if (waitMs > 0) await ds.suspend(Math.min(waitMs, wrapMs, 60000))
      else {
        await owner.turns.take()
        const lateMs = ds.millis() - next.dueMs
        // The turn before may have called the task off.
        if (lateMs >= 0) {
          next.dueMs = NEVER
          await next.run(lateMs)
        }
        owner.end()
        // Unlike sleep(0), this lets packets in.
        await ds.sleep(1)
      }
    }
  }
}
