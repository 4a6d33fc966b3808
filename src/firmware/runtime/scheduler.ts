import * as ds from "@devicescript/core"
import { crossClockWrap, msUntilClockWrap } from "./clock-wrap.js"

export const NEVER = Infinity

export interface Task {
  /** `run` sets it for the next time; anyone else goes through `schedule`. */
  dueMs: number
  run(lateMs: number): ds.AsyncVoid
}

/** What the scheduler needs of the screen's owner. */
export interface Stagehand {
  begin(): Promise<void>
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

  async runForever(stagehand: Stagehand): Promise<void> {
    this.fiber = ds.Fiber.self()
    while (true) {
      let next = this.tasks[0]
      for (const task of this.tasks) if (task.dueMs < next.dueMs) next = task
      const waitMs = next.dueMs - ds.millis()
      const wrapMs = msUntilClockWrap()
      if (wrapMs <= 0) await crossClockWrap(stagehand.spin)
      else if (waitMs > 0) await ds.suspend(Math.min(waitMs, wrapMs, 60000))
      else {
        await stagehand.begin()
        const lateMs = ds.millis() - next.dueMs
        // The owner before may have called the task off.
        if (lateMs >= 0) {
          next.dueMs = NEVER
          await next.run(lateMs)
        }
        stagehand.end()
        // Unlike sleep(0), this lets packets in.
        await ds.sleep(1)
      }
    }
  }
}
