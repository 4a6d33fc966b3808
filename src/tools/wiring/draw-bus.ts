import { needsPullDown, planBus, type Shifter, type Wire } from "./bus.js"
import { DATA_PINS, headerPins, logicSupply } from "./header.js"
import {
  FILTER_CAPACITOR,
  FILTER_RESISTOR,
  I2C_PULL_UP,
  needsI2cPullUps,
  POTENTIOMETER,
  PULL_RESISTOR,
} from "./parts.js"
import {
  MODULE_X,
  PULL_X,
  ROW_PX,
  type Schematic,
  SHIFTER_FILL,
  SHIFTER_LEFT_X,
  SHIFTER_RIGHT_X,
  STUB_X,
} from "./schematic.js"
import { INK, SIGNAL_BLUE, supplyColour } from "./sketch.js"

/** In the order of the level shifters' channels, whatever the header's own. */
const LOGIC_PINS = ["RS", "R/W", "E", "E1", "E2", ...DATA_PINS, "NC"]

export function drawParallelBus(schematic: Schematic): void {
  const { sketch, config } = schematic
  const { lines, shifters } = planBus(config)
  const supply = logicSupply(config)
  schematic.fromBoard(config.board.power.ground, [MODULE_X, schematic.modulePin("VSS")])
  schematic.fromBoard(supply.pin, [MODULE_X, schematic.modulePin("VDD")], supplyColour(supply.volts))
  drawContrast(schematic)
  for (const name of LOGIC_PINS.filter((pin) => headerPins(config).includes(pin))) {
    const y = schematic.modulePin(name)
    const line = lines.find((candidate) => candidate.name === name)
    if (line) {
      drawLine(schematic, line, y)
    } else if (name === "R/W") {
      schematic.toGround(y)
    } else {
      sketch.across(y, MODULE_X - 16, MODULE_X)
      sketch.text([MODULE_X - 22, y], "leave open", { anchor: "end" })
    }
  }
  for (const shifter of shifters) drawShifter(schematic, shifter, schematic.rowYs.get(shifter.lines[0].name)!)
}

export function drawI2cBus(schematic: Schematic): void {
  const { sketch, config } = schematic
  const { lines, shifters } = planBus(config)
  const { ground, threeVolts } = config.board.power
  const supply = logicSupply(config)
  const colour = supplyColour(supply.volts)
  const supplyY = schematic.modulePin("VCC")
  schematic.fromBoard(supply.pin, [MODULE_X, supplyY], colour)

  const lowSupplyY = schematic.y + 6
  if (shifters.length > 0) {
    schematic.y = lowSupplyY + ROW_PX
    schematic.fromBoard(threeVolts, [SHIFTER_LEFT_X, lowSupplyY], supplyColour("3.3 V"))
    labelChannel(schematic, lowSupplyY, "LV", "HV")
    sketch.across(lowSupplyY, SHIFTER_RIGHT_X, STUB_X, colour)
    sketch.down(STUB_X, supplyY, lowSupplyY, colour)
    sketch.junction([STUB_X, supplyY])
  }
  const groundY = schematic.modulePin("GND")
  schematic.fromBoard(ground, [shifters.length > 0 ? SHIFTER_LEFT_X : MODULE_X, groundY])
  if (shifters.length > 0) {
    labelChannel(schematic, groundY, "GND", "GND")
    sketch.across(groundY, SHIFTER_RIGHT_X, MODULE_X, INK)
  }
  for (const line of lines) {
    if (needsI2cPullUps(config)) sketch.pullUp([PULL_X, (schematic.y += 52)], I2C_PULL_UP, "3.3 V")
    drawLine(schematic, line, schematic.modulePin(line.name))
  }
  for (const shifter of shifters) drawShifter(schematic, shifter, lowSupplyY)
}

function drawContrast(schematic: Schematic): void {
  const { sketch, config } = schematic
  const { module, pins } = config
  schematic.y += pins.contrast === undefined ? 30 : 12
  const y = schematic.modulePin("V0")
  schematic.y += 30
  sketch.text([MODULE_X - 8, y - 11], `about ${module.contrastVolts} V`, { anchor: "end" })
  if (pins.contrast !== undefined) {
    schematic.fromGpio(pins.contrast, [MODULE_X, y])
    sketch.resistorAcross([SHIFTER_LEFT_X + 60, y], FILTER_RESISTOR)
    sketch.capacitorToGround([STUB_X - 60, y], FILTER_CAPACITOR)
    sketch.text([STUB_X - 74, y + 10], "+", { anchor: "end" })
    return
  }
  const x = STUB_X - 100
  sketch.down(x, y - 22, y + 20)
  sketch.supply([x, y - 22], logicSupply(config).volts)
  sketch.ground([x, y + 20])
  sketch.resistorDown([x, y], `${POTENTIOMETER} potentiometer`)
  sketch.across(y, x + 10, MODULE_X)
  sketch.arrowhead([x + 7, y], [x + 17, y - 5], [x + 17, y + 5])
  sketch.text([x + 22, y + 11], "middle leg", { sizePx: 11 })
}

function drawLine(schematic: Schematic, line: Wire, y: number): void {
  const { sketch } = schematic
  schematic.fromGpio(line.gpio, [line.channel ? SHIFTER_LEFT_X : MODULE_X, y])
  if (line.channel) {
    labelChannel(schematic, y, String(line.channel.boardSide), String(line.channel.moduleSide))
    sketch.across(y, SHIFTER_RIGHT_X, MODULE_X, SIGNAL_BLUE)
  }
  if (!needsPullDown(line)) return
  sketch.junction([PULL_X, y])
  sketch.down(PULL_X, y, y + 42)
  sketch.resistorDown([PULL_X, y + 25], PULL_RESISTOR)
  sketch.ground([PULL_X, y + 42])
  schematic.y += 44
}

function labelChannel({ sketch }: Schematic, y: number, boardSide: string, moduleSide: string): void {
  sketch.text([SHIFTER_LEFT_X + 6, y], boardSide)
  sketch.text([SHIFTER_RIGHT_X - 6, y], moduleSide, { anchor: "end" })
}

function drawShifter(
  { sketch, rowYs }: Schematic,
  { chip, part, lines, pinCount }: Shifter,
  firstY: number,
): void {
  const [top, bottom] = [firstY - 12, rowYs.get(lines.at(-1)!.name)! + 12]
  const [x, y] = [(SHIFTER_LEFT_X + SHIFTER_RIGHT_X) / 2, (top + bottom) / 2]
  sketch.box([SHIFTER_LEFT_X, top], [SHIFTER_RIGHT_X, bottom], SHIFTER_FILL)
  sketch.text([x, y - 17], chip, { anchor: "middle", bold: true })
  sketch.text([x, y + 1], part, { anchor: "middle" })
  if (pinCount) sketch.text([x, y + 19], "supply: see below", { anchor: "middle", sizePx: 11 })
}
