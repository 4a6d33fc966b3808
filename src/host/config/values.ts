import { type Field, printable } from "./field.js"
import type { Config } from "./types.js"

const MAX_VALUES = 32

/** `{{` comes first, since it is a brace that starts nothing. */
const VALUE_TOKEN = /\{\{|\{value(?![^\s}])([^{}]*)(\})?/g
const NAME_AND_WIDTH = /^\s+([A-Za-z_][\w.-]{0,31})\s+(\d+)\s*$/

/** A `{value NAME WIDTH}` in a screen. */
export interface ValueField {
  name: string
  width: number
}

/** Each name once, with its narrowest width, in order of first use. A value's index is its place here. */
export function valueFields({ screens }: Pick<Config, "screens">): ValueField[] {
  const widths = new Map<string, number>()
  for (const { name, width } of screens.flatMap(({ rows }) => rows).flatMap(({ text }) => fieldsIn(text))) {
    widths.set(name, Math.min(width, widths.get(name) ?? width))
  }
  return Array.from(widths, ([name, width]) => ({ name, width }))
}

/** Replaces each well-formed field, from left to right. Anything else stays as it was typed. */
export function replaceValueFields(text: string, replace: (field: ValueField) => string): string {
  return text.replace(VALUE_TOKEN, (token, body?: string, closing?: string) => {
    const field = parseField(body, closing)
    return field ? replace(field) : token
  })
}

/** A warning for each `{value` that is not well formed. Such text was valid before there were values. */
export function valueWarnings(text: string): string[] {
  return [...text.matchAll(VALUE_TOKEN)]
    .filter(([token, body, closing]) => token !== "{{" && !parseField(body, closing))
    .map(
      ([token]) =>
        `"${printable(token)}" is shown as typed. A live value needs a name and a width, as in {value temp 4}; ` +
        "a name starts with a letter, and has up to 32 letters, digits and _ . -",
    )
}

export function checkValueWidths(field: Field, text: string, columns: number): void {
  for (const { name, width } of fieldsIn(text)) {
    if (width < 1 || width > columns)
      field.fail(`the value ${name} is ${width} cells wide. Give it a width from 1 to ${columns}.`)
  }
}

export function checkValueCount(field: Field, screens: Config["screens"]): void {
  const { length } = valueFields({ screens })
  if (length > MAX_VALUES) field.fail(`${length} values have a name, but at most ${MAX_VALUES} fit.`)
}

function fieldsIn(text: string): ValueField[] {
  return [...text.matchAll(VALUE_TOKEN)].flatMap(([, body, closing]) => parseField(body, closing) ?? [])
}

function parseField(body = "", closing?: string): ValueField | undefined {
  const match = closing && NAME_AND_WIDTH.exec(body)
  return match ? { name: match[1], width: Number(match[2]) } : undefined
}
