import { type Config, keyPins } from "../../host/config/index.js"
import { boardPinName } from "./bus.js"
import { type Connection, connections } from "./connections.js"
import { wiringNotes } from "./notes.js"
import { type Part, partsList } from "./parts-list.js"

const TERMINAL_COLUMNS = 80
const GAP = "   "

/** What `lcd wiring --json` prints. */
export interface Wiring {
  module: string
  board: string
  backpack?: string
  connections: Connection[]
  keys: { name: string; gpio: number; to: string }[]
  notes: { topic: string; text: string }[]
  parts: Part[]
}

export function wiringTitle({ module, board, pins, backpack }: Config): string {
  return `${module.name} on ${board.name}, ${backpack ? `${backpack.type} backpack` : `${pins.data.length}-bit bus`}`
}

export function wiringJson(config: Config): Wiring {
  const { module, board, backpack } = config
  return {
    module: module.name,
    board: board.id,
    backpack: backpack?.type,
    connections: connections(config),
    keys: keyPins(config).map((key) => ({ ...key, to: boardPinName(board, key.gpio) })),
    notes: wiringNotes(config).map(([topic, text]) => ({ topic, text })),
    parts: partsList(config),
  }
}

/** The pin-to-pin table, its notes and the parts list, for a terminal. */
export function wiringText(config: Config): string {
  const pinRows = connections(config).map(({ pin, name, to, through = "" }) => [
    pin ? `${String(pin).padStart(2)} ${name}` : name,
    to,
    through,
  ])
  const partRows = partsList(config).map(({ count, part, use }) => [
    `${String(count).padStart(2)} ${part}`,
    use,
  ])
  return [
    wiringTitle(config),
    table([[config.backpack ? "Backpack" : "Module", "To", "Through"], ...pinRows]),
    table(wiringNotes(config)),
    table([["Parts", "For"], ...partRows]),
  ].join("\n\n")
}

/** The last column is wrapped to fit. */
function table(rows: string[][]): string {
  const widths = rows[0].slice(0, -1).map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  return rows
    .map((row) => {
      const start = widths.map((width, column) => row[column].padEnd(width) + GAP).join("")
      const lines = wrap(row.at(-1)!, TERMINAL_COLUMNS - start.length)
      return (start + lines.join(`\n${" ".repeat(start.length)}`)).trimEnd()
    })
    .join("\n")
}

export function wrap(text: string, columns: number): string[] {
  const lines: string[] = []
  // A unit stays with its figure.
  for (const word of text.split(/ (?!(?:V|W|k?Ω|[mµ]A|[nµ]F|mm|kHz)(?!\w))/)) {
    const fits = lines.length > 0 && lines.at(-1)!.length + word.length < columns
    lines.push(fits ? `${lines.pop()} ${word}` : word)
  }
  return lines
}
