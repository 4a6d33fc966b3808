import { connect, type Display, expandMarkup, glyph, parseGlyph, type TextResult } from "../../host/index.js"
import type { SimulatedBoard } from "../board.js"
import { type Fields, Refusal } from "./request.js"

type Task = (display: Display) => Promise<TextResult | void>

export const MAX_WAITING_TASKS = 8

/** The least time for which a key stays down or up, so that the firmware sees the quickest click. */
const KEY_MS = 100

type Action = (fields: Fields) => object | Promise<object | void>

/** What the page can do, by path. Each checks the types of its fields, and the library checks their values. */
export function actionsOn(board: SimulatedBoard, tasks: TaskQueue): Map<string, Action> {
  return new Map<string, Action>([
    ["/text", (fields) => tasks.run(showText(fields))],
    ["/glyph", (fields) => tasks.run(printGlyph(fields))],
    ["/cursor", (fields) => tasks.run(setCursor(fields))],
    ["/backlight", (fields) => tasks.run(setBacklight(fields))],
    ["/contrast", (fields) => tasks.run(setContrast(fields))],
    ["/key", (fields) => setKey(board, fields)],
    ["/read-glyph", (fields) => ({ rows: parseGlyph(required(fields, "source", "string")) })],
  ])
}

function setKey(board: SimulatedBoard, fields: Fields): Promise<void> {
  board.setKey(required(fields, "name", "string"), required(fields, "down", "boolean"))
  return board.run(KEY_MS)
}

function showText(fields: Fields): Task {
  const text = required(fields, "text", "string")
  const markup = optional(fields, "markup", "boolean")
  const overflow = optional(fields, "marquee", "boolean") ? "scroll" : undefined
  return (display) =>
    display.show(markup ? expandMarkup(text, display.columns, display.info.rom) : text, { overflow })
}

function printGlyph(fields: Fields): Task {
  const cell = glyph(required(fields, "source", "string"))
  return (display) => display.print(cell)
}

function setCursor(fields: Fields): Task {
  const [row, column] = ["row", "column"].map((name) => optional(fields, name, "number"))
  const [underline, blink] = ["underline", "blink"].map((name) => optional(fields, name, "boolean"))
  return (display) => display.cursor({ row, column, underline, blink })
}

function setBacklight(fields: Fields): Task {
  const level = required(fields, "level", "number")
  return (display) => display.backlight(level)
}

function setContrast(fields: Fields): Task {
  const volts = required(fields, "volts", "number")
  return (display) => display.contrast({ volts })
}

interface Types {
  string: string
  number: number
  boolean: boolean
}

function required<Type extends keyof Types>(fields: Fields, name: string, type: Type): Types[Type] {
  if (typeof fields[name] !== type) throw new Refusal(400, `"${name}" must be a ${type}.`)
  return fields[name] as Types[Type]
}

function optional<Type extends keyof Types>(
  fields: Fields,
  name: string,
  type: Type,
): Types[Type] | undefined {
  return fields[name] === undefined ? undefined : required(fields, name, type)
}

/** Runs actions one at a time. Each reconnects, since other clients also need the firmware's only session. */
export class TaskQueue {
  private last: Promise<unknown> = Promise.resolve()
  private waiting = 0
  private isClosed = false

  constructor(private readonly board: SimulatedBoard) {}

  run(task: Task): Promise<TextResult | void> {
    if (this.waiting >= MAX_WAITING_TASKS) throw new Refusal(429, "The board is busy. Try again.")
    this.waiting++
    const result = this.last.then(() => this.runNow(task)).finally(() => this.waiting--)
    this.last = result.catch(() => {})
    return result
  }

  /** Finishes the task that has begun, and drops the rest. */
  async close(): Promise<void> {
    this.isClosed = true
    await this.last
  }

  private async runNow(task: Task): Promise<TextResult | void> {
    if (this.isClosed) throw new Refusal(503, "The simulation has stopped.")
    const display = await connect({ port: this.board.shared() })
    try {
      return await task(display)
    } finally {
      await display.close()
    }
  }
}
