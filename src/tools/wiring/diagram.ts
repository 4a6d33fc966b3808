import type { Config } from "../../host/config/index.js"
import {
  boardPinName,
  type BusWiring,
  describeTies,
  type Wire,
  MODULE_PINS,
  needsPullDown,
  planBus,
  type Shifter,
} from "./bus.js"
import {
  backlightParts,
  FILTER_CAPACITOR,
  FILTER_RESISTOR,
  formatOhms,
  INVERTER_RESISTOR,
  POTENTIOMETER,
  PULL_DOWN,
  TRANSISTOR,
} from "./parts.js"
import { INK, type Point, SIGNAL_BLUE, Sketch, SUPPLY_RED } from "./sketch.js"
import { wiringTitle } from "./text.js"

// Edges in pixels, left to right: the board, the level shifters, the module.
const MARGIN_X = 20
const BOARD_X = 170
const PULL_DOWN_X = 270
const SHIFTER_LEFT_X = 340
const SHIFTER_RIGHT_X = 530
const STUB_X = 630
const MODULE_X = 720
const WIDTH_PX = 860
const TOP_Y = 56
const ROW_PX = 28

/** A schematic with a row for each of the module's pins, so that no two wires cross. */
export function wiringSvg(config: Config): string {
  return new Diagram(config).draw()
}

class Diagram {
  private readonly sketch = new Sketch()
  private readonly bus: BusWiring
  private readonly rowYs = new Map<string, number>()
  /** Where the next row goes. A row with a symbol above or below its wire moves it further. */
  private y = TOP_Y + 48

  constructor(private readonly config: Config) {
    this.bus = planBus(config)
  }

  draw(): string {
    const { sketch, config } = this
    this.supply()
    this.contrast()
    for (const name of MODULE_PINS.slice(MODULE_PINS.indexOf("RS"), MODULE_PINS.indexOf("LED+")))
      this.logic(name)
    this.backlight()
    const moduleBottomY = Math.max(...this.rowYs.values()) + 20
    this.button()

    const title = wiringTitle(config)
    sketch.text([MARGIN_X, 28], title, { bold: true, sizePx: 17 })
    this.device("Board", MARGIN_X, BOARD_X, this.y, "#e3f2e6")
    this.device("Module", MODULE_X, WIDTH_PX - MARGIN_X, moduleBottomY, "#e4edf9")
    for (const shifter of this.bus.shifters) this.shifter(shifter)
    this.legend()
    return sketch.toSvg(title, WIDTH_PX, this.y + 22)
  }

  private supply(): void {
    const { ground, fiveVolts } = this.config.board.power
    for (const [pin, boardPin, colour] of [
      ["VSS", ground, INK],
      ["VDD", fiveVolts, SUPPLY_RED],
    ]) {
      const y = this.modulePin(pin)
      this.boardPin(y, boardPin)
      this.sketch.across(y, BOARD_X, MODULE_X, colour)
    }
  }

  private contrast(): void {
    const { sketch } = this
    const { module, pins } = this.config
    this.y += pins.contrast === undefined ? 30 : 12
    const y = this.modulePin("V0")
    this.y += 30
    sketch.text([MODULE_X - 8, y - 11], `about ${module.contrastVolts} V`, { anchor: "end" })
    if (pins.contrast === undefined) {
      const x = STUB_X - 40
      sketch.down(x, y - 22, y + 20)
      sketch.fiveVolts([x, y - 22])
      sketch.ground([x, y + 20])
      sketch.resistorDown([x, y], `${POTENTIOMETER} potentiometer`)
      sketch.across(y, x + 10, MODULE_X)
      sketch.arrowhead([x + 7, y], [x + 17, y - 5], [x + 17, y + 5])
      return
    }
    this.fromGpio(pins.contrast, [MODULE_X, y])
    sketch.resistorAcross([SHIFTER_LEFT_X + 60, y], FILTER_RESISTOR)
    sketch.capacitorToGround([STUB_X - 60, y], FILTER_CAPACITOR)
  }

  private logic(name: string): void {
    const y = this.modulePin(name)
    const line = this.bus.lines.find((candidate) => candidate.name === name)
    if (line) {
      this.line(line, y)
    } else if (name === "R/W") {
      this.toGround(y)
    } else {
      this.sketch.across(y, MODULE_X - 16, MODULE_X)
      this.sketch.text([MODULE_X - 22, y], "leave open", { anchor: "end" })
    }
  }

  private line(line: Wire, y: number): void {
    const { sketch } = this
    this.fromGpio(line.gpio, [line.channel ? SHIFTER_LEFT_X : MODULE_X, y])
    if (line.channel) {
      sketch.text([SHIFTER_LEFT_X + 6, y], String(line.channel.boardSide))
      sketch.text([SHIFTER_RIGHT_X - 6, y], String(line.channel.moduleSide), { anchor: "end" })
      sketch.across(y, SHIFTER_RIGHT_X, MODULE_X, SIGNAL_BLUE)
    }
    if (!needsPullDown(line)) return
    sketch.junction([PULL_DOWN_X, y])
    sketch.down(PULL_DOWN_X, y, y + 42)
    sketch.resistorDown([PULL_DOWN_X, y + 25], PULL_DOWN)
    sketch.ground([PULL_DOWN_X, y + 42])
    this.y += 44
  }

  private backlight(): void {
    const { sketch } = this
    const { module, pins } = this.config
    if (!module.backlight) return
    const { seriesOhms, baseOhms } = backlightParts(module.backlight, pins.backlight?.activeLow ?? false)
    this.y += 18
    const anodeY = this.modulePin("LED+")
    sketch.fiveVolts([STUB_X - 60, anodeY])
    sketch.across(anodeY, STUB_X - 60, MODULE_X, SUPPLY_RED)
    if (seriesOhms !== undefined) sketch.resistorAcross([STUB_X + 30, anodeY], formatOhms(seriesOhms))

    const cathodeY = this.modulePin("LED-")
    if (!pins.backlight) return this.toGround(cathodeY)
    const base: Point = [STUB_X - 60, cathodeY + (pins.backlight.activeLow ? 56 : 36)]
    const collector = sketch.groundedNpn(base, `Q1 ${TRANSISTOR}`)
    sketch.wire([collector, [collector[0], cathodeY], [MODULE_X, cathodeY]])
    this.y = base[1] + 48
    if (pins.backlight.activeLow) return this.inverter(pins.backlight.pin, base, baseOhms)
    this.fromGpio(pins.backlight.pin, base)
    sketch.resistorAcross([SHIFTER_LEFT_X + 60, base[1]], formatOhms(baseOhms))
  }

  private inverter(gpio: number, output: Point, pullUpOhms: number): void {
    const { sketch } = this
    const outputY = output[1]
    const base: Point = [SHIFTER_LEFT_X + 60, outputY + 32]
    const [x, collectorY] = sketch.groundedNpn(base, `Q2 ${TRANSISTOR}`)
    this.fromGpio(gpio, base)
    sketch.resistorAcross([PULL_DOWN_X, base[1]], INVERTER_RESISTOR)
    sketch.down(x, outputY - 48, collectorY)
    sketch.fiveVolts([x, outputY - 48])
    sketch.resistorDown([x, outputY - 26], formatOhms(pullUpOhms))
    sketch.junction([x, outputY])
    sketch.wire([[x, outputY], output])
    this.y = base[1] + 48
  }

  private button(): void {
    const { sketch, y } = this
    const { button } = this.config.pins
    if (button === undefined) return
    const x = PULL_DOWN_X
    this.fromGpio(button, [x - 14, y])
    sketch.junction([x - 14, y])
    sketch.junction([x + 14, y])
    sketch.across(y - 9, x - 16, x + 16)
    sketch.down(x, y - 17, y - 9)
    sketch.across(y, x + 14, x + 44)
    sketch.ground([x + 44, y])
    sketch.text([x + 60, y], "button")
    this.y += ROW_PX
  }

  private shifter({ chip, part, lines }: Shifter): void {
    const ys = lines.map((line) => this.rowYs.get(line.name)!)
    const [top, bottom] = [Math.min(...ys) - 14, Math.max(...ys) + 14]
    const [x, y] = [(SHIFTER_LEFT_X + SHIFTER_RIGHT_X) / 2, (top + bottom) / 2]
    this.sketch.box([SHIFTER_LEFT_X, top], [SHIFTER_RIGHT_X, bottom], "#fdf3dc")
    this.sketch.text([x, y - 9], chip, { anchor: "middle", bold: true })
    this.sketch.text([x, y + 9], part, { anchor: "middle" })
  }

  private legend(): void {
    const { board, module, levelShifter } = this.config
    const lines = this.bus.shifters.map(
      (shifter) => `On ${shifter.chip}, wire ${describeTies(shifter).join("; ")}.`,
    )
    if (levelShifter === "none")
      lines.push("No level shifter: 3.3 V is below the 3.5 V that an ST7066U asks for.")
    if (!module.part)
      lines.push("This is the usual pin order. Check it against your module before you apply power.")
    lines.push(
      `Every 5 V mark joins the board's ${board.power.fiveVolts}, and every ground mark its ${board.power.ground}.`,
    )
    this.y += 6
    for (const line of lines) this.sketch.text([MARGIN_X, (this.y += 20)], line)
  }

  private device(name: string, leftX: number, rightX: number, bottomY: number, fill: string): void {
    this.sketch.box([leftX, TOP_Y], [rightX, bottomY], fill)
    this.sketch.text([(leftX + rightX) / 2, TOP_Y + 18], name, { anchor: "middle", bold: true })
  }

  /** Starts the pin's row, and returns its height on the page. */
  private modulePin(name: string): number {
    const { y } = this
    this.sketch.text([MODULE_X + 26, y], String(MODULE_PINS.indexOf(name) + 1), { anchor: "end", bold: true })
    this.sketch.text([MODULE_X + 36, y], name)
    this.rowYs.set(name, y)
    this.y += ROW_PX
    return y
  }

  private boardPin(y: number, name: string): void {
    this.sketch.text([BOARD_X - 8, y], name, { anchor: "end" })
  }

  private fromGpio(gpio: number, [x, y]: Point): void {
    this.boardPin(y, boardPinName(this.config.board, gpio))
    this.sketch.across(y, BOARD_X, x, SIGNAL_BLUE)
  }

  private toGround(y: number): void {
    this.sketch.across(y, STUB_X, MODULE_X)
    this.sketch.ground([STUB_X, y])
  }
}
