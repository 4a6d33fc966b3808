import * as ds from "@devicescript/core"

export const NEVER = Infinity
const LONGEST_SLEEP_MS = 60000
/** After a task. A sleep can be nearly 1 ms short. */
const PAUSE_MS = 2

export interface Task {
  /** When to run. `run` may set it for the next time; other code calls `schedule`, which wakes the scheduler. */
  dueMs: number
  run(lateMs: number): ds.AsyncVoid
}

/** The lock that a task holds while it runs. */
export interface Lock {
  lock(): Promise<void>
  unlock(): Promise<void>
}

/** Runs all timed work in one fiber, since each fiber costs heap and would sleep for good over the clock's wrap. */
export class Scheduler {
  private readonly tasks: Task[] = []
  /** The fiber, while it waits for a task to fall due. It must not be woken while it waits for the lock. */
  private sleeper: ds.Fiber

  add(task: Task): void {
    this.tasks.push(task)
  }

  schedule(task: Task, delayMs: number): void {
    task.dueMs = ds.millis() + delayMs
    if (this.sleeper && this.sleeper.suspended) this.sleeper.resume(undefined)
  }

  async runForever(screenLock: Lock): Promise<void> {
    const { tasks } = this
    let hasSlept = false
    while (true) {
      let next = tasks[0]
      for (const task of tasks) if (task.dueMs < next.dueMs) next = task
      const waitMs = next.dueMs - ds.millis()
      if (waitMs > 0 || !hasSlept) {
        this.sleeper = ds.Fiber.self()
        // A real sleep, also after each task: anything under 1 ms is a sleep(0), which lets no packets in.
        const leastMs = hasSlept ? 1 : PAUSE_MS
        await ds.suspend(waitMs > LONGEST_SLEEP_MS ? LONGEST_SLEEP_MS : waitMs > leastMs ? waitMs : leastMs)
        this.sleeper = undefined
        hasSlept = true
        continue
      }
      await screenLock.lock()
      const lateMs = ds.millis() - next.dueMs
      // Whoever held the lock meanwhile may have cancelled the task.
      if (lateMs >= 0) {
        next.dueMs = NEVER
        await next.run(lateMs)
      }
      await screenLock.unlock()
      // The clock has stood still during the task.
      await ds.sleep(0)
      hasSlept = false
    }
  }
}
