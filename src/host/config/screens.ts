import type { Field } from "./field.js"
import type { ModuleProfile, ScreenConfig, ScreenRowConfig } from "./types.js"
import { checkValueCount, checkValueWidths } from "./values.js"

const MAX_SCREENS = 32
const DEFAULT_SECONDS = 5
const MIN_SECONDS = 0.1
const MAX_SECONDS = 86_400
const MIN_STEP_MS = 50
const MAX_STEP_MS = 60_000
const UPTIME = "{uptime}"

export function readScreens(field: Field, module: ModuleProfile): ScreenConfig[] {
  if (!field.given) return []
  const screens = field.list('a list of screens, such as [{ "rows": ["Hello"] }]')
  if (screens.length > MAX_SCREENS) field.fail(`${screens.length} screens, but at most ${MAX_SCREENS} fit.`)
  const read = screens.map((screen) => readScreen(screen, module))
  checkValueCount(field, read)
  return read
}

function readScreen(field: Field, module: ModuleProfile): ScreenConfig {
  const keys = field.object(["rows", "seconds"])
  const rowFields = keys.rows.list('a list of rows, such as ["Hello", "world"]')
  if (rowFields.length > module.rows) {
    keys.rows.fail(
      `${rowFields.length} rows, but the ${module.name} has ${module.rows}. Move the rest to another screen.`,
    )
  }
  const rows = rowFields.map(readRow)
  rows.forEach((row, index) => checkValueWidths(rowFields[index], row.text, module.columns))
  const uptimes = rows.reduce((sum, row) => sum + row.text.split(UPTIME).length - 1, 0)
  if (uptimes > 1) keys.rows.fail(`${UPTIME} appears ${uptimes} times, but a screen can have only one.`)
  const { seconds } = keys
  return {
    rows,
    seconds: seconds.given ? readSeconds(seconds, "to stay until the button is pressed") : DEFAULT_SECONDS,
  }
}

export function readSeconds(field: Field, zeroMeans: string): number {
  return field.number(
    `a number from ${MIN_SECONDS} to ${MAX_SECONDS}, or 0 ${zeroMeans}`,
    (seconds) => seconds === 0 || (seconds >= MIN_SECONDS && seconds <= MAX_SECONDS),
  )
}

function readRow(field: Field): ScreenRowConfig {
  if (typeof field.value === "string") return { text: field.value }
  if (!field.isObject) field.expected('text in quotes, or an object such as { "text": "Hello" }')
  const { text, align, marquee, stepMs } = field.object(["text", "align", "marquee", "stepMs"])
  const row: ScreenRowConfig = { text: text.text() }
  if (align.given) {
    row.align = align.folded === "centre" ? "center" : align.choice("alignment", ["left", "center", "right"])
  }
  if (marquee.given) row.marquee = marquee.boolean(false)
  if (stepMs.given) row.stepMs = stepMs.whole(MIN_STEP_MS, MAX_STEP_MS)
  if (row.marquee && row.text.includes(UPTIME)) {
    text.fail(`${UPTIME} cannot be in a marquee. Put it in a row that stands still.`)
  }
  return row
}
