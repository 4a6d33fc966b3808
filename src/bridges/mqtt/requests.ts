import {
  checkAlerts,
  checkBacklight,
  checkValueName,
  type DisplayInfo,
  expandMarkup,
  fits,
  markupWarnings,
  plainLines,
  quote,
  readFraction,
  readNumber,
} from "../../host/index.js"
import type { Command } from "./history.js"
import { readJsonObject } from "./json.js"
import { refuse } from "./refuse.js"
import { fittingStart, joinLines, spread } from "./spread.js"
import type { Topics } from "./topics.js"

const MAX_TIME_MS = 24 * 86_400_000
const ALERT_MS = 5000
/** The library's own step of a marquee. */
const STEP_MS = 300

export interface RowText {
  /** As it was sent, or as much of that as the row holds. Absent where markup leaves that unclear. */
  text?: string
  /** With its markup expanded. */
  shown: string
}

export interface ScreenText {
  lines: RowText[]
  overflow: "words" | "scroll"
}

export type Request = { topic: string; warnings?: string[] } & (
  | ({ kind: "screen" } & ScreenText)
  | { kind: "row"; row: number; line: RowText }
  /** "on" is the last level that gave light. */
  | { kind: "backlight"; level: number | "on" }
  | { kind: "value"; name: string; value: string | number | null; untilMs?: number }
  | ({ kind: "alert"; untilMs: number; backlight?: "on" | "flash" } & ScreenText)
  | { kind: "dismiss" }
)

export interface RequestContext {
  info: DisplayInfo
  topics: Topics
  markup?: boolean
  /** How long a value shows when its payload names no time. Default: for good. */
  staleMs?: number
}

/** Throws an LcdError for all that the display could not do, so that one bad message spoils no other. */
export function readRequest(command: Command, context: RequestContext): Request {
  const { topic, text } = command
  const { info, topics } = context
  if (topic === topics.backlight) return { kind: "backlight", topic, level: readLevel(text, info) }
  if (topic === topics.alert) return readAlert(command, context)
  if (topics.filterOf(topic) === topics.value("+")) return readValue(command, context)

  const warnings = context.markup ? markupWarnings(text) : []
  if (topic === topics.screen) return { kind: "screen", topic, warnings, ...readScreen(text, context) }
  const row = topics.rows.slice(0, info.rows).indexOf(topic)
  if (row < 0) refuse(`There is no such row. This display's rows count from 0 to ${info.rows - 1}.`)
  const line = joinLines(plainLines(text))
  return { kind: "row", topic, warnings, row, line: rowText(line, expand(line, context), info) }
}

function readScreen(text: string, context: RequestContext): ScreenText {
  const { info } = context
  const sent = plainLines(text)
  if (sent.length > 1 && sent.at(-1) === "") sent.pop()
  const lines = sent.map((line) => expand(line, context))
  if (lines.length === 1 && info.rows > 1 && fits(lines[0], info, "words")) {
    return { lines: [{ shown: lines[0] }], overflow: "words" }
  }
  const isPlain = lines.every((line, index) => line === sent[index])
  const rows = spread(lines, info).map((shown, row) =>
    rowText(shown === lines[row] ? sent[row] : isPlain ? shown : undefined, shown, info),
  )
  return { lines: rows, overflow: "scroll" }
}

function expand(line: string, { markup, info }: RequestContext): string {
  return markup ? expandMarkup(line, info.columns, info.rom) : line
}

function rowText(text: string | undefined, shown: string, info: DisplayInfo): RowText {
  const start = fittingStart(shown, info, "scroll")
  return { text: text === shown ? start : start === shown ? text : undefined, shown }
}

function readLevel(text: string, info: DisplayInfo): number | "on" {
  checkBacklight(info)
  const word = text.trim().toLowerCase()
  if (word === "on") return word
  const level = word === "off" ? 0 : readFraction(/[%％]$/.test(word) ? word : `${word}%`)
  if (level >= 0 && level <= 1) return level
  return refuse(`The backlight takes on, off, or a percentage from 0 to 100, not ${quote(text)}.`)
}

function readValue({ topic, text, atMs }: Command, { info, staleMs }: RequestContext): Request {
  const name = topic.split("/").at(-2)!
  checkValueName(info, name)
  const { value, forMs = staleMs } = readFields(text, "value", ["forMs"])
  if (typeof value !== "string" && typeof value !== "number" && value !== null) {
    refuse(`A value is a text, a number or null, not ${quote(value)}.`)
  }
  const untilMs = forMs === undefined ? undefined : atMs + readTime(forMs)
  return {
    kind: "value",
    topic,
    name,
    value: typeof value === "string" ? value.trim() || null : value,
    untilMs,
  }
}

function readAlert({ topic, text: payload, atMs }: Command, context: RequestContext): Request {
  checkAlerts(context.info)
  const { text, forMs, backlight } = readFields(payload, "text", ["forMs", "backlight"])
  if (typeof text !== "string") refuse(`An alert's text must be a string, not ${quote(text)}.`)
  if (backlight !== undefined && backlight !== "on" && backlight !== "flash") {
    refuse(`An alert's backlight is "on" or "flash", not ${quote(backlight)}.`)
  }
  if (text === "") return { kind: "dismiss", topic }
  const screen = readScreen(text, context)
  const untilMs =
    atMs + (forMs === undefined ? ALERT_MS + scrollingMs(screen, context.info) : readTime(forMs))
  const warnings = context.markup ? markupWarnings(text) : []
  return { kind: "alert", topic, warnings, untilMs, backlight, ...screen }
}

/** About how long the marquees take to reach their ends. */
function scrollingMs({ lines, overflow }: ScreenText, info: DisplayInfo): number {
  const hidden = ({ shown }: RowText): number =>
    fittingStart(shown, info, "scroll").length - fittingStart(shown, info, "cut").length
  return overflow === "scroll" ? STEP_MS * Math.max(...lines.map(hidden)) : 0
}

/** A payload is either the `main` field alone, or a JSON object with that and some of the `optional` ones. */
function readFields(text: string, main: string, optional: string[]): Record<string, unknown> {
  if (!/^\s*\{\s*"/.test(text)) return { [main]: text }
  const fields = readJsonObject(text)
  if (fields && main in fields && Object.keys(fields).every((key) => [main, ...optional].includes(key)))
    return fields
  return refuse(
    `Send plain text, or JSON with ${main} and perhaps ${optional.join(" and ")}; not ${quote(text)}.`,
  )
}

function readTime(forMs: unknown): number {
  const timeMs = typeof forMs === "string" ? readNumber(forMs) : forMs
  if (typeof timeMs === "number" && timeMs >= 1 && timeMs <= MAX_TIME_MS) return Math.round(timeMs)
  return refuse(`forMs must be a number of milliseconds from 1 to ${MAX_TIME_MS}, not ${quote(forMs)}.`)
}
