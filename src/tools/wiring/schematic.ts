import type { Config } from "../../host/config/index.js"
import { boardPinName } from "./bus.js"
import { headerPins } from "./header.js"
import { type Point, SIGNAL_BLUE, type Sketch } from "./sketch.js"

// Edges in pixels, left to right: the board, the level shifters, the module.
export const MARGIN_X = 20
export const BOARD_X = 170
export const PULL_X = 270
export const SHIFTER_LEFT_X = 340
export const SHIFTER_RIGHT_X = 530
export const STUB_X = 630
export const MODULE_X = 720
export const WIDTH_PX = 860
export const ROW_PX = 28
export const SHIFTER_FILL = "#fdf3dc"
const TOP_Y = 56

/** The board on the left and the module on the right, with a row for each pin, so that no two wires cross. */
export class Schematic {
  readonly rowYs = new Map<string, number>()
  /** Where the next row goes. A row with a symbol above or below its wire moves it further. */
  y = TOP_Y + 48

  constructor(
    readonly sketch: Sketch,
    readonly config: Config,
  ) {}

  /** Starts the pin's row, and returns its height on the page. */
  modulePin(name: string): number {
    const { y, sketch, config } = this
    const pin = headerPins(config).indexOf(name) + 1
    if (!config.backpack) sketch.text([MODULE_X + 26, y], String(pin), { anchor: "end", bold: true })
    sketch.text([MODULE_X + (config.backpack ? 8 : 36), y], name)
    this.rowYs.set(name, y)
    this.y += ROW_PX
    return y
  }

  fromBoard(name: string, [x, y]: Point, colour?: string): void {
    this.sketch.text([BOARD_X - 8, y], name, { anchor: "end" })
    this.sketch.across(y, BOARD_X, x, colour)
  }

  fromGpio(gpio: number, to: Point): void {
    this.fromBoard(boardPinName(this.config.board, gpio), to, SIGNAL_BLUE)
  }

  toGround(y: number): void {
    this.sketch.across(y, STUB_X, MODULE_X)
    this.sketch.ground([STUB_X, y])
  }

  /** Call it last, when the rows are known. */
  drawDevices(): void {
    const moduleBottomY = Math.max(...this.rowYs.values()) + 20
    this.device("Board", MARGIN_X, BOARD_X, this.y, "#e3f2e6")
    this.device(
      this.config.backpack ? "Backpack" : "Module",
      MODULE_X,
      WIDTH_PX - MARGIN_X,
      moduleBottomY,
      "#e4edf9",
    )
  }

  private device(name: string, leftX: number, rightX: number, bottomY: number, fill: string): void {
    this.sketch.box([leftX, TOP_Y], [rightX, bottomY], fill)
    this.sketch.text([(leftX + rightX) / 2, TOP_Y + 18], name, { anchor: "middle", bold: true })
  }
}
