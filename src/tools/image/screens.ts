import { Op, UPTIME_CELLS } from "../../shared/protocol.js"
import {
  type Config,
  replaceValueFields,
  type ScreenConfig,
  valueFields,
  valueWarnings,
} from "../../host/config/index.js"
import { Mirror } from "../../host/display/mirror.js"
import { operation } from "../../host/display/operations.js"
import { Picture, type TextResult } from "../../host/display/picture.js"
import { quote } from "../../host/text/arguments.js"
import { expandMarkup, layoutScreen, markupWarnings, type Place } from "../../host/text/index.js"

export interface CompiledScreen extends TextResult {
  script: Uint8Array
  durationMs: number
  /** What else will not show as it is written. */
  warnings: string[]
}

/** A `{value}`, or with no name the `{uptime}`. */
interface Field {
  name?: string
  width: number
}

type PlacedField = Field & Place

interface Page extends TextResult {
  picture: Picture
  fields: Field[]
}

/** The screens of a configuration as the operations that the firmware plays, so that it lays out no text itself. */
export function compileScreens(config: Config): CompiledScreen[] {
  const { columns, rows } = config.module
  const greeting =
    rows > 1
      ? [columns < 10 ? "nibble" : "nibble-lcd", `${columns}x${rows} ${columns < 10 ? "ok" : "ready"}`]
      : ["ready"]
  const screens: ScreenConfig[] =
    config.screens.length > 0 ? config.screens : [{ rows: greeting.map((text) => ({ text })), seconds: 0 }]
  const pages = screens.map((screen) => layOut(config, screen))
  const names = valueFields(config).map(({ name }) => name)
  // One mirror for all keeps a drawn letter in its slot. It goes round once before, since the first follows the last.
  const mirror = new Mirror(config.module)
  for (const { picture } of pages) mirror.redraw(picture)

  return pages.map((page, index) => {
    const screen = screens[index]
    const places = page.fields.map((_, marked) => findField(page, layOut(config, screen, marked), marked))
    const fields = places.filter((field) => field !== undefined)
    const operations = [
      ...mirror.redraw(page.picture),
      ...fields.map(({ name, row, column, width }) =>
        name === undefined
          ? operation(Op.Uptime, row, column)
          : operation(Op.Field, row, column, width, names.indexOf(name)),
      ),
    ]
    const lostFields = page.fields.filter((_, at) => !places[at])
    return {
      approximated: page.approximated,
      cut: page.cut,
      warnings: warningsOf(config, screen, page, lostFields),
      script: Uint8Array.from(operations.flat()),
      durationMs: Math.round(screen.seconds * 1000),
    }
  })
}

/** Each field is dashes, but the `marked` one is zeros. */
function layOut({ module, rom }: Config, screen: ScreenConfig, marked?: number): Page {
  const fields: Field[] = []
  const fill = (field: Field): string => (fields.push(field) - 1 === marked ? "0" : "-").repeat(field.width)
  const rows = screen.rows.map((row) => ({
    ...row,
    text: expandMarkup(replaceValueFields(row.text, fill), module.columns, rom).replaceAll("{uptime}", () =>
      fill({ width: UPTIME_CELLS }),
    ),
  }))
  const picture = new Picture({ ...module, rom })
  return { picture, fields, ...picture.fill((surface) => layoutScreen(rows, surface)) }
}

/** A field lies where the layout that marks it differs. Undefined unless all of it is on one row. */
function findField(plain: Page, marked: Page, index: number): PlacedField | undefined {
  const field = plain.fields[index]
  for (const [row, { cells }] of marked.picture.rows.entries()) {
    const differs = cells.map(
      (cell, at) => typeof cell === "number" && cell !== plain.picture.rows[row].cells[at],
    )
    if (differs.filter(Boolean).length === field.width)
      return { ...field, row, column: differs.indexOf(true) }
  }
  return undefined
}

function warningsOf(config: Config, screen: ScreenConfig, page: Page, lostFields: Field[]): string[] {
  const text = screen.rows.map((row) => row.text).join("\n")
  const isPushedOff = (index: number): boolean => {
    const rows = screen.rows.with(index, { text: "" })
    return (
      JSON.stringify(layOut(config, { ...screen, rows }).picture.rows) === JSON.stringify(page.picture.rows)
    )
  }
  const lostRows = page.cut ? screen.rows.filter((row, index) => row.text.trim() && isPushedOff(index)) : []
  return [
    ...lostRows.map((row) => `No row is left for ${quote(row.text)}. Move it to another screen.`),
    ...lostFields.map(({ name, width }) => {
      const field = name === undefined ? "{uptime}" : `{value ${name} ${width}}`
      return `${field} does not fit on one row, so it is never filled in. Shorten the text before it.`
    }),
    ...valueWarnings(text),
    ...markupWarnings(text, ["uptime", "value"]),
  ]
}
