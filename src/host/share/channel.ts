import { Duplex } from "node:stream"
import { decode, encode } from "./encoding.js"

/** In characters. No screen's worth of text comes near it. */
export const MAX_MESSAGE = 4 * 1024 * 1024
/** How long the far end gets to read the last message. */
const PARTING_MS = 1000

/** Messages over a stream, one to a line. Anything malformed or too long ends it. */
export class Channel {
  /** A message is whatever the far end sent. If this throws, the channel ends. */
  onMessage: (message: never, length: number) => void = () => {}
  maxMessage = MAX_MESSAGE
  readonly closed: Promise<void>
  private readonly lines: string[] = []
  private partial = ""
  private isPaused = false

  constructor(readonly stream: Duplex) {
    this.closed = new Promise((resolve) => stream.once("close", () => resolve()))
    stream.setEncoding("utf8")
    stream.on("error", () => {}).on("data", (text: string) => this.receive(text))
  }

  send(message: object): void {
    if (this.stream.writable) this.stream.write(`${encode(message)}\n`)
  }

  /** For a talk in turns: a further message before the next call ends the channel. Rejects if it has ended. */
  next<Message>(): Promise<Message> {
    return new Promise((resolve, reject) => {
      void this.closed.then(() => reject(new Error("The far end has gone.")))
      this.onMessage = (message: Message) => {
        this.onMessage = () => void this.stream.destroy()
        resolve(message)
      }
    })
  }

  /** The far end's messages then wait in its own memory. */
  setPaused(isPaused: boolean): void {
    if (isPaused === this.isPaused) return
    this.isPaused = isPaused
    if (isPaused) return void this.stream.pause()
    this.stream.resume()
    this.deliver()
  }

  /** Waits for the far end: a write into a closed socket would fail, and lose what it has not read yet. */
  async close(): Promise<void> {
    const limit = setTimeout(() => this.stream.destroy(), PARTING_MS)
    this.onMessage = () => {}
    this.setPaused(false)
    this.stream.end()
    await this.closed
    clearTimeout(limit)
  }

  private receive(text: string): void {
    const lines = text.split("\n")
    lines[0] = this.partial + lines[0]
    this.partial = lines.pop()!
    for (const line of lines) this.lines.push(line)
    this.deliver()
    if (this.partial.length > this.maxMessage) this.stream.destroy()
  }

  private deliver(): void {
    try {
      while (!this.isPaused && this.lines.length > 0) {
        const line = this.lines.shift()!
        this.onMessage(decode(line) as never, line.length)
      }
    } catch {
      this.lines.length = 0
      this.stream.destroy()
    }
  }
}

/** Two ends within one process. */
export function channelPair(): Channel[] {
  const ends: Duplex[] = [1, 0].map((other) => {
    const pass = (chunk: unknown, done: () => void): void => {
      queueMicrotask(() => ends[other].destroyed || ends[other].push(chunk))
      done()
    }
    return new Duplex({
      allowHalfOpen: false,
      read: () => {},
      write: (chunk, _encoding, done) => pass(chunk, done),
      final: (done) => pass(null, done),
      destroy: (_error, done) => pass(null, () => done(null)),
    })
  })
  return ends.map((end) => new Channel(end))
}
