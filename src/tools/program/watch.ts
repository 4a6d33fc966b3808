import { statSync } from "node:fs"
import { setTimeout } from "node:timers/promises"

const POLL_MS = 100

/**
 * Tells when one of some files has been saved, made or removed. It polls, since the system's own notices miss an
 * editor that replaces a file, and network drives.
 */
export class FileWatch {
  private readonly stamps = new Map<string, string>()

  /** Call it before reading the file, so that a save in between is not missed. */
  readonly add = (path: string): void => void this.stamps.set(path, stampOf(path))

  /** Resolves with true, and forgets the files, once one has changed and is at rest. False if `signal` comes first. */
  async changed(signal: AbortSignal): Promise<boolean> {
    for (let hasChanged = false; !signal.aborted; await setTimeout(POLL_MS)) {
      const moved = [...this.stamps].filter(([path, stamp]) => stampOf(path) !== stamp)
      if (hasChanged && moved.length === 0) {
        this.stamps.clear()
        return true
      }
      for (const [path] of moved) this.add(path)
      hasChanged = moved.length > 0
    }
    return false
  }
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`
  } catch {
    return "unreadable"
  }
}
