import { type Config, keyPins } from "../../host/config/index.js"
import { TRANSISTOR_LEGS } from "./backlight-notes.js"
import { planBus } from "./bus.js"
import { drawBacklight } from "./draw-backlight.js"
import { drawI2cBus, drawParallelBus } from "./draw-bus.js"
import { drawChip, drawHeader, drawTransistorLegs } from "./draw-pinouts.js"
import { wiringNotes } from "./notes.js"
import { partsList } from "./parts-list.js"
import { backlightCircuit, NPN, PNP } from "./parts.js"
import { MARGIN_X, PULL_X, Schematic, WIDTH_PX } from "./schematic.js"
import { Sketch } from "./sketch.js"
import { wiringTitle, wrap } from "./text.js"

const LINE_PX = 19
const PARAGRAPH_GAP_PX = 8
const LINE_CHARACTERS = 112

/** The schematic, then each part whose pins are easy to miscount, then the parts list. */
export function wiringSvg(config: Config): string {
  const sketch = new Sketch()
  const title = wiringTitle(config)
  sketch.text([MARGIN_X, 28], title, { bold: true, sizePx: 17 })
  let y = drawSchematic(new Schematic(sketch, config)) + 8

  const say = (text: string): void => {
    for (const line of wrap(text, LINE_CHARACTERS)) sketch.text([MARGIN_X, (y += LINE_PX)], line)
  }
  const heading = (text: string): void => {
    sketch.text([MARGIN_X, y + 38], text, { bold: true, sizePx: 15 })
    y += 42
  }
  const notes = new Map(wiringNotes(config))
  const sayNotes = (...topics: string[]): void => {
    for (const note of topics.flatMap((topic) => notes.get(topic) ?? [])) {
      y += PARAGRAPH_GAP_PX
      say(note)
    }
  }
  say("Wire with USB unplugged. The pins above are in the order of the wires, not as they lie on the parts.")
  legend(sketch, config).forEach(say)
  sayNotes("Board")
  if (config.backpack) sayNotes("Header", "Levels", "Contrast", "Backlight")
  else sayNotes("Levels", "Contrast")
  sayNotes("Button", "Keys")

  for (const shifter of planBus(config).shifters.filter(({ pinCount }) => pinCount)) {
    heading(`Every pin of ${shifter.chip}, from above with the notch at the top`)
    y = drawChip(sketch, y + 20, shifter, config)
  }
  if (!config.backpack) {
    heading("The module's header")
    say(`${notes.get("Header")} Yours may be a mirror image of this picture.`)
    sayNotes("Names")
    y = drawHeader(sketch, y + 12, config)
  }
  const { base, highSide } = backlightCircuit(config)
  if (base) {
    heading("The legs of a transistor")
    say(TRANSISTOR_LEGS)
    y = drawTransistorLegs(sketch, y + 12, highSide ? [NPN, PNP] : [NPN])
  }
  heading("Parts")
  for (const { count, part, use } of partsList(config)) say(`${count} × ${part}: ${use}`)
  return sketch.toSvg(title, WIDTH_PX, y + 24)
}

function drawSchematic(schematic: Schematic): number {
  if (schematic.config.backpack) drawI2cBus(schematic)
  else drawParallelBus(schematic)
  drawBacklight(schematic)
  for (const { name, gpio } of keyPins(schematic.config)) {
    const y = (schematic.y += 12)
    schematic.fromGpio(gpio, [PULL_X - 14, y])
    schematic.sketch.buttonToGround([PULL_X, y], name)
    schematic.y += 28
  }
  schematic.drawDevices()
  return schematic.y
}

function legend({ marks }: Sketch, config: Config): string[] {
  const { fiveVolts, threeVolts, ground } = config.board.power
  const onChips = planBus(config).shifters.flatMap(({ ties, pinCount }) => (pinCount ? ties : []))
  return Object.entries({ "5 V": fiveVolts, "3.3 V": threeVolts, ground })
    .filter(([mark]) => marks.has(mark) || onChips.some(({ to }) => to === mark))
    .map(
      ([mark, pin]) =>
        `Wire every ${mark} mark${mark === "ground" ? " (three bars)" : ""} to the board's ${pin}.`,
    )
}
