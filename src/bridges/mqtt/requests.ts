import {
  checkBacklight,
  type DisplayInfo,
  expandMarkup,
  LcdError,
  plainLines,
  quote,
} from "../../host/index.js"
import { refuse } from "./refuse.js"
import type { Topics } from "./topics.js"

/** Four marquees of the longest kind fit, at five bytes a cell. */
const MAX_PAYLOAD_BYTES = 4096

export interface RowText {
  /** As it was sent. */
  text: string
  /** With its markup expanded. */
  shown: string
}

export type Request =
  | { kind: "screen"; lines: RowText[] }
  | { kind: "row"; row: number; line: RowText }
  /** "on" is the last level that gave light. */
  | { kind: "backlight"; level: number | "on" }

export interface RequestContext {
  info: DisplayInfo
  topics: Topics
  markup?: boolean
}

const UTF_8 = new TextDecoder("utf-8", { fatal: true })

/** Throws an LcdError for all that the display could not do, so that one bad message spoils no other. */
export function readRequest(topic: string, payload: Uint8Array, context: RequestContext): Request {
  const { info, topics, markup } = context
  const text = decode(payload)
  if (topic === topics.backlight) return { kind: "backlight", level: readLevel(text, info) }

  const lineOf = (text: string): RowText => ({
    text,
    shown: markup ? expandMarkup(text, info.columns, info.rom) : text,
  })
  const lines = plainLines(text)
  if (topic === topics.screen) {
    if (lines.length > 1 && lines.at(-1) === "") lines.pop()
    return { kind: "screen", lines: lines.map(lineOf) }
  }
  for (let row = 0; row < info.rows; row++) {
    if (topic === topics.row(row)) return { kind: "row", row, line: lineOf(lines.filter(Boolean).join(" ")) }
  }
  return refuse(`There is no such row. This display's rows count from 0 to ${info.rows - 1}.`)
}

function decode(payload: Uint8Array): string {
  if (payload.length > MAX_PAYLOAD_BYTES) {
    throw new LcdError("bad-input", `${payload.length} bytes are over the limit of ${MAX_PAYLOAD_BYTES}.`)
  }
  try {
    return UTF_8.decode(payload)
  } catch (cause) {
    throw new LcdError("bad-input", "The payload is not UTF-8.", { cause })
  }
}

function readLevel(text: string, info: DisplayInfo): number | "on" {
  checkBacklight(info)
  const word = text.trim().toLowerCase()
  if (word === "on") return word
  const percent = word === "off" ? 0 : Number(/^(\d{1,3}(?:\.\d+)?) ?%?$/.exec(word)?.[1])
  if (percent <= 100) return percent / 100
  return refuse(`The backlight takes on, off, or a percentage from 0 to 100, not ${quote(text)}.`)
}
