import { createHash } from "node:crypto"
import type { Topics } from "./topics.js"

export interface Command {
  topic: string
  text: string
  /** When it was heard, since 1970. */
  atMs: number
}

/** A history as a broker keeps it. Anyone may have overwritten that, so nothing in it is trusted. */
export interface HistoryCopy {
  commands?: unknown
  retained?: unknown
}

/**
 * The commands that are in force, oldest first. At each subscription a broker replays its retained commands, in any
 * order and with no date, so this also notes which of them have been heard before.
 */
export class History {
  private readonly commands = new Map<string, Command>()
  /** A digest of what the broker was last seen to retain on each topic. */
  private readonly retained = new Map<string, string>()
  /** The same, from the broker's copy of the history. A broker that has crashed may come back with older data. */
  private stored = new Map<string, string>()
  /** The topics whose newest command came over this connection, so that no replay can be newer. */
  private readonly upToDate = new Set<string>()

  constructor(private readonly topics: Topics) {}

  /** Starts a connection, with the broker's copy of `toJSON()`. The first connection takes that over. */
  open(copy: HistoryCopy, isFirst: boolean): void {
    this.upToDate.clear()
    this.stored = new Map(Object.entries((copy.retained ?? {}) as Record<string, string>))
    if (!isFirst) return
    for (const [topic, digest] of this.stored) this.retained.set(topic, digest)
    const commands = Array.isArray(copy.commands) ? copy.commands.filter(isCommand) : []
    for (const command of commands) this.commands.set(command.topic, command)
  }

  /** A command that was sent just now. */
  hear(topic: string, text: string): Command {
    const command = { topic, text, atMs: Date.now() }
    if (topic === this.topics.screen) for (const row of this.topics.rows) this.upToDate.add(row)
    // If it was retained, it has deleted what was there.
    if (text === "") this.retained.delete(topic)
    this.add(command)
    return command
  }

  /** A retained command. Returns what must be carried out, which is nothing unless it was sent during an absence. */
  replay(topic: string, text: string): Command[] {
    const digest = digestOf(text)
    const isKnown = this.retained.get(topic) === digest || this.stored.get(topic) === digest
    this.retained.set(topic, digest)
    if (isKnown || this.upToDate.has(topic) || this.commands.get(topic)?.text === text) return []
    // Nothing tells the order of a screen and rows from the same absence. Rows go on top.
    const rows = topic === this.topics.screen ? this.topics.rows.filter((row) => this.upToDate.has(row)) : []
    const news = [{ topic, text, atMs: Date.now() }, ...rows.flatMap((row) => this.commands.get(row) ?? [])]
    for (const command of news) this.add(command)
    return news
  }

  /** The broker has replayed only these topics. A command that it has lost stays in force; one that was deleted goes. */
  endReplays(replayed: readonly string[]): void {
    for (const topic of this.retained.keys()) {
      if (replayed.includes(topic)) continue
      const command = this.commands.get(topic)
      if (command && this.stored.get(topic) === digestOf(command.text)) this.commands.delete(topic)
      this.retained.delete(topic)
    }
  }

  inForce(): Command[] {
    return [...this.commands.values()]
  }

  isRetained(topic: string): boolean {
    return this.retained.has(topic)
  }

  /** Once the display has been handed back to the board's own screens, only retained text may take it again. */
  forgetUnretainedText(): void {
    const { screen, rows } = this.topics
    for (const topic of [screen, ...rows]) if (!this.retained.has(topic)) this.commands.delete(topic)
  }

  /** The rows that are still retained, though a newer screen has replaced them. */
  outdatedRows(): string[] {
    return this.topics.rows.filter((row) => this.retained.has(row) && !this.commands.has(row))
  }

  noteRetained(topic: string, text: string): void {
    if (text === "") this.retained.delete(topic)
    else this.retained.set(topic, digestOf(text))
  }

  forget(topic: string): void {
    this.commands.delete(topic)
    this.retained.delete(topic)
  }

  toJSON(): HistoryCopy {
    return { commands: this.inForce(), retained: Object.fromEntries(this.retained) }
  }

  private add(command: Command): void {
    const { topic } = command
    const replaced = topic === this.topics.screen ? [topic, ...this.topics.rows] : [topic]
    for (const other of replaced) this.commands.delete(other)
    this.commands.set(topic, command)
    this.upToDate.add(topic)
  }
}

function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("base64").slice(0, 16)
}

function isCommand(value: Partial<Command> | null): value is Command {
  return typeof value?.topic === "string" && typeof value.text === "string" && Number.isFinite(value.atMs)
}
