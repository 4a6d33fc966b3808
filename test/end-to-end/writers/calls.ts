import type { Display } from "../../../src/host/index.js"
import { type Dice, pick } from "../../support/dice.js"
import type { Reference, Row } from "./reference.js"
import type { Texts } from "./texts.js"

/** The name of a method of Display, and its arguments. */
export type Call = [name: keyof Display, ...args: unknown[]]

export interface Context {
  roll: Dice
  reference: Reference
  texts: Texts
  userSlots: number[]
  /** A `forMs`, or none. It sets the reference's timer. */
  time(what: "hold" | "alert" | "value"): number | undefined
}

/** Each changes the reference, and returns the call that should do the same to the screen. */
type Maker = (context: Context) => Call

export const HOUR_MS = 3_600_000

const asArgument = ({ text, scrolls }: Row) => ({ text, marquee: scrolls, stepMs: 250 })

const show: Maker = ({ reference, texts, time }) => {
  const rows = texts.screen()
  reference.claim().rows = reference.padded(rows)
  return ["show", rows.map(asArgument), { forMs: time("hold") }]
}

const setRow: Maker = ({ roll, reference, texts }) => {
  const { rows } = reference.claim()
  const at = roll(reference.height)
  const row = texts.row(at, rows.with(at, { text: "" }))
  rows[at] = reference.paddedRow(row)
  return ["setRow", at, asArgument(row)]
}

const write: Maker = ({ roll, reference, texts }) => {
  const [row, column] = [roll(reference.height), roll(reference.columns - 1)]
  const length = 1 + roll(reference.columns - 1 - column)
  const { rows } = reference.claim()
  const rest = rows[row].text.slice(0, column) + rows[row].text.slice(column + length, reference.columns)
  const text = texts.text(row, column, length, rows.with(row, { text: rest }))
  reference.write(row, column, text)
  return ["write", row, column, text]
}

const print: Maker = (context) => {
  const { reference, texts } = context
  const { rows } = reference.claim()
  const [row, column] = reference.cursor.split(",").map(Number)
  if (column + 2 >= reference.columns) return write(context)
  const text = texts.text(row, column, 2, rows)
  reference.write(row, column, text)
  return ["print", text]
}

const cursor: Maker = ({ roll, reference }) => {
  const [row, column] = [roll(reference.height), roll(reference.columns)]
  reference.claim()
  reference.cursor = `${row},${column}`
  return ["cursor", { row, column, underline: true, blink: roll(2) === 0 }]
}

const backlight: Maker = ({ roll, reference }) => ["backlight", (reference.isLit = roll(2) === 0)]

const release: Maker = ({ reference }) => (reference.release(), reference.dismiss(), ["release"])

const dismiss: Maker = ({ reference }) => (reference.dismiss(), ["dismiss"])

const alert: Maker = ({ roll, reference, texts, time }) => {
  const rows = texts.screen()
  reference.alert = { rows: reference.padded(rows), isLit: roll(2) === 0 }
  const options = { forMs: time("alert") ?? HOUR_MS, backlight: reference.alert.isLit ? "on" : undefined }
  return ["alert", rows.map(asArgument), options]
}

const set: Maker = ({ roll, reference, time }) => {
  reference.value = pick(roll, ["21.5", "-3", "open", undefined])
  return ["set", "temp", reference.value ?? null, { forMs: time("value") }]
}

/** The judge knows a user's glyph by its last row. */
export function defineGlyph({ roll, reference }: Context, slot: number): Call {
  const rows = Array.from({ length: 8 }, (_, y) => (y < 7 ? roll(32) : 31))
  reference.claim().glyphs[String.fromCharCode(slot)] = rows.join()
  return ["defineGlyph", slot, rows]
}

export function writeGlyph({ roll, reference }: Context, slot: number): Call {
  const [row, column] = [roll(reference.height), roll(reference.columns - 1)]
  reference.write(row, column, String.fromCharCode(slot))
  return ["write", row, column, String.fromCharCode(slot)]
}

export const CALLS = {
  everything: [show, cursor, backlight],
  /** Those whose effect is the same whether they come before a restart or after it. */
  lasting: [show, show, setRow, setRow, write, print, cursor, backlight],
  passing: [release, alert, dismiss],
  values: [set],
}
