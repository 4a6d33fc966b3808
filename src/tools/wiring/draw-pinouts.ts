import type { Config } from "../../host/config/index.js"
import { boardPinName, type Shifter } from "./bus.js"
import { headerPins, isKnownTwoRowHeader } from "./header.js"
import { SUPPLY_CAPACITOR } from "./parts.js"
import { MARGIN_X, SHIFTER_FILL, SHIFTER_LEFT_X, SHIFTER_RIGHT_X } from "./schematic.js"
import { INK, SIGNAL_BLUE, type Sketch, supplyColour } from "./sketch.js"

// Each function draws a part as it looks on the bench, from `topY` down, and returns where it ends.

const LEG_PITCH_PX = 24
const PAD_PITCH_PX = 48

export function drawChip(sketch: Sketch, topY: number, shifter: Shifter, config: Config): number {
  const perSide = shifter.pinCount! / 2
  const firstY = topY + 30
  const bottomY = firstY + perSide * LEG_PITCH_PX - 6
  const middleX = (SHIFTER_LEFT_X + SHIFTER_RIGHT_X) / 2
  sketch.box([SHIFTER_LEFT_X, firstY - 18], [SHIFTER_RIGHT_X, bottomY], SHIFTER_FILL)
  sketch.path(`M${middleX - 12},${firstY - 18} a12,12 0 0 0 24,0`, "#fff")
  sketch.text([middleX, (firstY + bottomY) / 2 - 9], shifter.part, { anchor: "middle" })
  // Pins count down the left side and up the right.
  for (let pin = 1; pin <= 2 * perSide; pin++) {
    const isLeft = pin <= perSide
    const [edgeX, outwards] = isLeft ? [SHIFTER_LEFT_X, -1] : [SHIFTER_RIGHT_X, 1]
    const y = firstY + (isLeft ? pin - 1 : 2 * perSide - pin) * LEG_PITCH_PX
    sketch.text([edgeX - 8 * outwards, y], String(pin), { anchor: isLeft ? "start" : "end", bold: true })

    const tie = shifter.ties.find(({ pins }) => pins.includes(pin))
    const [label, colour] = legDestination(pin, shifter, config)
    if (tie?.decoupled === pin) {
      const x = edgeX + 230 * outwards
      sketch.across(y, edgeX, x, colour)
      sketch.supply([x, y], label)
      sketch.capacitorToGround([x, y], SUPPLY_CAPACITOR)
    } else {
      sketch.across(y, edgeX, edgeX + 24 * outwards, colour)
      sketch.text([edgeX + 30 * outwards, y], label, { anchor: isLeft ? "end" : "start", colour })
    }
  }
  return bottomY
}

function legDestination(
  pin: number,
  { ties, lines }: Shifter,
  config: Config,
): [label: string, colour: string] {
  const tie = ties.find(({ pins }) => pins.includes(pin))
  if (tie) return [tie.to, tie.to === "ground" ? INK : supplyColour(tie.to)]
  for (const { name, gpio, channel } of lines) {
    if (channel!.boardSide === pin) return [boardPinName(config.board, gpio), SIGNAL_BLUE]
    if (channel!.moduleSide === pin)
      return [`module pin ${headerPins(config).indexOf(name) + 1}, ${name}`, SIGNAL_BLUE]
  }
  return ["leave open", INK]
}

/** Where the module's name does not tell how many rows its header has, both forms are drawn. */
export function drawHeader(sketch: Sketch, topY: number, config: Config): number {
  const known = isKnownTwoRowHeader(config.module)
  let y = topY
  for (const rows of known ? [2] : [1, 2]) {
    if (!known) sketch.text([MARGIN_X, (y += 12)], rows === 1 ? "With one row:" : "With two rows:")
    y += rows === 2 ? 44 : 26
    headerPins(config).forEach((name, index) => {
      const x = MARGIN_X + 24 + Math.floor(index / rows) * PAD_PITCH_PX
      const isUpper = rows === 2 && index % 2 === 0
      const padY = rows === 2 && !isUpper ? y + 32 : y
      sketch.pad([x, padY], index === 0)
      sketch.text([x, padY], String(index + 1), { anchor: "middle", bold: true })
      sketch.text([x, padY + (isUpper ? -23 : 23)], name, { anchor: "middle", sizePx: 12 })
    })
    y += rows === 2 ? 68 : 36
  }
  return y
}

export function drawTransistorLegs(sketch: Sketch, topY: number, parts: string[]): number {
  const x = MARGIN_X + 110
  sketch.box([x - 40, topY + 8], [x + 40, topY + 58], "#d9dde2")
  parts.forEach((part, index) => {
    sketch.text([x, topY + 33 + 18 * index - 9 * (parts.length - 1)], part, { anchor: "middle" })
  })
  ;["collector", "base", "emitter"].forEach((leg, index) => {
    const side = index - 1
    sketch.wire([
      [x + 24 * side, topY + 58],
      [x + 24 * side, topY + 70],
      [x + 62 * side, topY + 86],
      [x + 62 * side, topY + 100],
    ])
    sketch.text([x + 62 * side, topY + 112], leg, { anchor: "middle" })
  })
  return topY + 124
}
