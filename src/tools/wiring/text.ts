import type { Config } from "../../host/config/index.js"
import { boardPinName, type BusWiring, modulePins, planBus } from "./bus.js"
import { wiringNotes } from "./notes.js"
import { backlightParts, FILTER_CAPACITOR, FILTER_RESISTOR, formatOhms, POTENTIOMETER } from "./parts.js"

const NOTE_COLUMNS = 68

type Route = [to: string, through?: string]

export function wiringTitle({ module, board, pins }: Config): string {
  return `${module.name} on ${board.name}, ${pins.data.length}-bit bus`
}

/** The pin-to-pin table and its notes, for a terminal. */
export function wiringText(config: Config): string {
  const bus = planBus(config)
  const pinRows = modulePins(config.module).map((name, index) => {
    const [to, through = ""] = route(name, config, bus)
    return [`${String(index + 1).padStart(2)} ${name}`, to, through]
  })
  const noteRows = wiringNotes(config, bus).flatMap(([topic, text]) =>
    wrap(text).map((line, index) => [index === 0 ? topic : "", line]),
  )
  return [wiringTitle(config), align([["Module", "To", "Through"], ...pinRows]), align(noteRows)].join("\n\n")
}

function route(name: string, { module, board, pins }: Config, bus: BusWiring): Route {
  const line = bus.lines.find((candidate) => candidate.name === name)
  if (line) {
    const { channel } = line
    const through =
      channel && `${channel.chip}: module to pin ${channel.moduleSide}, board to pin ${channel.boardSide}`
    return [boardPinName(board, line.gpio), through]
  }
  switch (name) {
    case "VSS":
    case "R/W":
      return [board.power.ground]
    case "VDD":
      return [board.power.fiveVolts]
    case "V0":
      if (pins.contrast === undefined) return ["wiper", `${POTENTIOMETER} potentiometer, 5 V to ground`]
      return [
        boardPinName(board, pins.contrast),
        `${FILTER_RESISTOR}, with ${FILTER_CAPACITOR} from V0 to ground`,
      ]
    case "LED+": {
      const { seriesOhms } = backlightParts(module.backlight!, false)
      return [board.power.fiveVolts, seriesOhms === undefined ? undefined : formatOhms(seriesOhms)]
    }
    case "LED-":
      return [
        board.power.ground,
        pins.backlight && `Q1, switched by ${boardPinName(board, pins.backlight.pin)}`,
      ]
    default:
      return ["nothing"]
  }
}

function align(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  const padded = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])))
  return padded.map((row) => row.join("   ").trimEnd()).join("\n")
}

function wrap(text: string): string[] {
  const lines: string[] = []
  // A unit stays with its figure.
  for (const word of text.split(/ (?!(?:V|W|k?Ω|[mµ]A|[nµ]F|mm)(?!\w))/)) {
    const fits = lines.length > 0 && lines.at(-1)!.length + word.length < NOTE_COLUMNS
    lines.push(fits ? `${lines.pop()} ${word}` : word)
  }
  return lines
}
