import { fitValue } from "../../shared/fit-value.js"
import { BLANK } from "../../shared/geometry.js"
import { MAX_VALUE_CELLS, Op } from "../../shared/protocol.js"
import { refuse } from "../errors.js"
import { quote } from "../text/arguments.js"
import { type Approximation, layoutRow } from "../text/index.js"
import { checkCapability, type DisplayInfo } from "./description.js"
import { operation, timeLeft } from "./operations.js"
import type { Picture, TextResult } from "./picture.js"
import type { Setting } from "./settings.js"

/** What a `{value}` field shows. `null` unsets it. */
export type Value = string | number | null

/** Never with an exponent, which a field could not round. */
const PLAIN_NUMBER = { useGrouping: false, maximumFractionDigits: 20, signDisplay: "negative" } as const

/** Checks all the values, and returns the change that sets them. */
export function prepareValues(
  info: DisplayInfo,
  values: Readonly<Record<string, Value>>,
  untilMs: number | undefined,
): (picture: Picture) => TextResult {
  const approximated = new Map<string, Approximation>()
  let cut = false
  const settings = Object.entries(values).map(([name, value]) => {
    const { width } = checkValueName(info, name)
    const encoded = encode(info, name, value)
    for (const each of encoded.approximated) approximated.set(each.character, each)
    cut ||= isCut(encoded.codes, width)
    return [name, valueSetting(name, encoded.codes, untilMs)] as const
  })
  return (picture) => {
    for (const [name, setting] of settings) picture.set(`set value ${name}`, setting)
    return { approximated: [...approximated.values()], cut }
  }
}

/** A field has no glyph slot, so a character that the ROM lacks gets its stand-in. */
function encode(
  { rom }: DisplayInfo,
  name: string,
  value: Value,
): { codes: number[]; approximated: Approximation[] } {
  if (value === null) return { codes: [], approximated: [] }
  if (typeof value !== "string" && !Number.isFinite(value)) {
    refuse(`The value of ${name} must be text, a number or null, not ${quote(value)}.`)
  }
  const text = typeof value === "string" ? value.trim() : value.toLocaleString("en-US", PLAIN_NUMBER)
  const surface = { columns: MAX_VALUE_CELLS + 1, rows: 1, rom, userSlots: 0, freeSlots: 0 }
  const { rows, approximated } = layoutRow(text, surface)
  const codes = rows[0].cells as number[]
  // An empty text is one blank, since no codes would unset the value.
  return {
    codes: codes.slice(0, Math.max(1, codes.findLastIndex((code) => code !== BLANK) + 1)),
    approximated,
  }
}

/** Whether the narrowest field of this name would cut the value. */
export function isTooLong(info: DisplayInfo, name: string, value: Value): boolean {
  const { width } = checkValueName(info, name)
  return isCut(encode(info, name, value).codes, width)
}

/** Losing decimals is no cut. */
function isCut(codes: number[], width: number): boolean {
  const isDecimal = /^[-+]?\d*[.,]\d+$/.test(String.fromCharCode(...codes))
  return codes.length > width && (!isDecimal || String.fromCharCode(...fitValue(codes, width)).includes("#"))
}

function valueSetting(name: string, codes: number[], untilMs: number | undefined): Setting {
  // The board keeps no more, and fitting leaves no number cut into another.
  const kept = codes.length > MAX_VALUE_CELLS ? fitValue(codes, MAX_VALUE_CELLS) : codes
  return (nowMs, { values }) => {
    // The board may have been flashed with other screens since.
    const index = values.findIndex((field) => field.name === name)
    const isOver = untilMs !== undefined && untilMs <= nowMs
    return index < 0 ? [] : [operation(Op.Value, index, ...timeLeft(untilMs, nowMs), ...(isOver ? [] : kept))]
  }
}

/** Throws what `set()` would for this name, or returns its field. */
export function checkValueName(info: DisplayInfo, name: string): DisplayInfo["values"][number] {
  checkCapability(info, "values", "show live values")
  const { values } = info
  const field = values.find((each) => each.name === name)
  if (field) return field
  const known =
    values.length > 0
      ? `It has ${values.map((field) => field.name).join(", ")}.`
      : 'It has none: put a field such as {value temp 4} in "screens" in devicescript.json, and run `lcd flash`.'
  return refuse(`This display has no value ${quote(name)}. ${known}`)
}
