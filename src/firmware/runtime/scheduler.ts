import * as ds from "@devicescript/core"
import type { Turns } from "./turns.js"

export const NEVER = Infinity
const LONGEST_SLEEP_MS = 60000

export interface Task {
  /** `run` sets it for the next time; anyone else goes through `schedule`. */
  dueMs: number
  run(lateMs: number): ds.AsyncVoid
}

/** What tasks take turns at. */
export interface Owner {
  readonly turns: Turns
  end(): void
}

/** Runs all timed work in one fiber, since each fiber costs heap and must be nursed over the clock's wrap. */
export class Scheduler {
  private readonly tasks: Task[] = []
  /** Set only while it waits for a task: waiting for a turn suspends it too, and that must not be cut short. */
  private sleeper: ds.Fiber

  add(task: Task): void {
    this.tasks.push(task)
  }

  schedule(task: Task, delayMs: number): void {
    task.dueMs = ds.millis() + delayMs
    if (this.sleeper && this.sleeper.suspended) this.sleeper.resume(undefined)
  }

  async runForever(owner: Owner): Promise<void> {
    const { tasks } = this
    let hasSlept = false
    while (true) {
      let next = tasks[0]
      for (let index = tasks.length - 1; index; index--)
        if (tasks[index].dueMs < next.dueMs) next = tasks[index]
      const waitMs = next.dueMs - ds.millis()
      if (waitMs > 0 || !hasSlept) {
        this.sleeper = ds.Fiber.self()
        // At least 1 ms after each task: unlike sleep(0), that lets packets in.
        await ds.suspend(waitMs > LONGEST_SLEEP_MS ? LONGEST_SLEEP_MS : waitMs > 0 ? waitMs : 1)
        this.sleeper = undefined
        hasSlept = true
        continue
      }
      await owner.turns.take()
      const lateMs = ds.millis() - next.dueMs
      // The turn before may have called the task off.
      if (lateMs >= 0) {
        next.dueMs = NEVER
        await next.run(lateMs)
      }
      owner.end()
      hasSlept = false
    }
  }
}
