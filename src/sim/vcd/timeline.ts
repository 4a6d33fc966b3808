/** An enable that stays high must not hold back a whole capture. */
const MAX_HELD_EVENTS = 4096

/** Passes on events in the order of their times. A pulse is judged when it ends, also for what was wrong at its start. */
export class Timeline {
  private readonly held: { timeNs: number; emit: () => void }[] = []

  add(timeNs: number, emit: () => void): void {
    if (this.held.push({ timeNs, emit }) >= MAX_HELD_EVENTS) this.flush()
  }

  /** Call it while no pulse is under way. */
  flush(): void {
    if (this.held.length === 0) return
    for (const { emit } of this.held.splice(0).sort((a, b) => a.timeNs - b.timeNs)) emit()
  }
}
