import type { GlassColours } from "../../host/config/types.js"
import { PWM_VOLTS } from "../../shared/protocol.js"
import type { RomName } from "../../shared/roms/index.js"
import { escapeXml } from "../../tools/xml.js"
import type { SimulatedBoard } from "../board.js"
import { bigDigitsIn } from "./big-digits.js"
import { rowCharacters } from "./characters.js"
import { cellDots, DOT_COLUMNS, dotRows, type Dots, FULL_ROW, isDotOn, type ViewState } from "./dots.js"

export interface SvgViewOptions {
  /** Default: A00. */
  rom?: RomName
  colours: GlassColours
  /** From 0 to 1. Default: 1. */
  backlight?: number
  /** From -1, at which nothing shows, to 1, at which the idle dots are dark too. Default: 0, which is right. */
  contrast?: number
}

// In pixels. Dots are a little taller than wide, and cells are one dot's pitch apart.
const PITCH_X = 6
const PITCH_Y = 7
const MARGIN = 16
const BEZEL = 10
const BEZEL_COLOUR = "#2b2d31"

const IDLE_DOT_OPACITY = 0.07
const DARKEST_IDLE_DOT_OPACITY = 0.6
/** The V0 at which a 5 V module shows nothing. The way there is taken as straight, which is only a likeness. */
const BLANK_VOLTS = 1.5
/** The opacity of a negative-mode LCD's dots with the backlight off. */
const UNLIT_NEGATIVE_OPACITY = 0.15
/** The controller turns the block on and off every 410 ms. */
const BLINK =
  '<animate attributeName="opacity" values="1;0" calcMode="discrete" dur="0.82s" repeatCount="indefinite"/>'

/** The screen dot for dot, as an SVG document. */
export function svgView(state: ViewState, options: SvgViewOptions): string {
  const { rom = "A00", colours, backlight = 1, contrast = 0 } = options
  const light = share(backlight)
  const glassWidth = (state.columns * (DOT_COLUMNS + 1) - 1) * PITCH_X - 1 + 2 * MARGIN
  const glassHeight = (state.rows * (dotRows(state) + 1) - 1) * PITCH_Y - 1 + 2 * MARGIN
  const [width, height] = [glassWidth + 2 * BEZEL, glassHeight + 2 * BEZEL]
  const glass = `x="${BEZEL}" y="${BEZEL}" width="${glassWidth}" height="${glassHeight}" rx="4"`
  const lighting = colours.negative ? UNLIT_NEGATIVE_OPACITY + (1 - UNLIT_NEGATIVE_OPACITY) * light : 1
  const dotOpacity = lighting * share(1 + contrast)
  const idleOpacity = IDLE_DOT_OPACITY + (DARKEST_IDLE_DOT_OPACITY - IDLE_DOT_OPACITY) * share(contrast)

  const block = new Array<number>(dotRows(state)).fill(FULL_ROW)
  const everyCell = (dotsAt: (row: number, column: number) => Dots): string =>
    state.visible
      .flatMap((codes, row) => codes.map((_, column) => cellPath(dotsAt(row, column), row, column)))
      .join("")
  const blinking = state.display && state.blink ? state.cursorCell : null

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${escapeXml(titleOf(state, rom))}</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${BEZEL_COLOUR}"/>`,
    `<rect ${glass} fill="${escapeXml(colours.unlit)}"/>`,
    `<rect ${glass} fill="${escapeXml(colours.lit)}" opacity="${light.toFixed(3)}"/>`,
    `<g fill="${escapeXml(colours.pixel)}" opacity="${dotOpacity.toFixed(3)}">`,
    `<path class="grid" opacity="${Number(idleOpacity.toFixed(3))}" d="${everyCell(() => block)}"/>`,
    `<path class="dots" d="${everyCell((row, column) => cellDots(state, row, column, rom))}"/>`,
    ...(blinking
      ? [`<path class="blink" d="${cellPath(block, blinking.row, blinking.column)}">${BLINK}</path>`]
      : []),
    "</g>",
    "</svg>\n",
  ].join("\n")
}

function share(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0
}

function cellPath(dots: Dots, row: number, column: number): string {
  const left = BEZEL + MARGIN + column * (DOT_COLUMNS + 1) * PITCH_X
  const top = BEZEL + MARGIN + row * (dots.length + 1) * PITCH_Y
  let path = ""
  for (let y = 0; y < dots.length; y++) {
    for (let x = 0; x < DOT_COLUMNS; x++) {
      if (!isDotOn(dots, x, y)) continue
      path += `M${left + x * PITCH_X} ${top + y * PITCH_Y}h${PITCH_X - 1}v${PITCH_Y - 1}h-${PITCH_X - 1}z`
    }
  }
  return path
}

/** A simulated board's module. One with no backlight is drawn in its daylight colour, which is `colours.lit`. */
export function boardSvg(board: SimulatedBoard, state: ViewState): string {
  const { rom, module } = board.config
  const right = module.contrastVolts
  const volts = contrastVolts(board) ?? right
  const contrast = (right - volts) / (volts < right ? right : BLANK_VOLTS - right)
  return svgView(state, {
    rom,
    colours: module.colours,
    backlight: module.backlight ? board.backlight : 1,
    contrast,
  })
}

/** V0, while a pin drives it. A potentiometer is taken to be set right. */
export function contrastVolts({ harness, nowNs }: SimulatedBoard): number | undefined {
  const duty = harness.contrastDuty(nowNs)
  return duty === undefined ? undefined : duty * PWM_VOLTS
}

/** What a screen reader says. */
function titleOf(state: ViewState, rom: RomName): string {
  if (!state.display) return "Display off"
  const rows = state.visible.map((_, row) => rowCharacters(state, row, rom).map((text) => text ?? "▯"))
  for (const { text, row, start, end } of bigDigitsIn(state, rom)) {
    rows[row].fill("", start, end)[start] = text
    rows[row + 1].fill("", start, end)
  }
  return rows.map((cells) => cells.join("").trimEnd()).join("\n")
}
