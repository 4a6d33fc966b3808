import { createHash } from "node:crypto"
import type { Config } from "../../host/config/index.js"
import { compileScreens } from "./screens.js"

/** The VM has no GPIO and no PWM, so its build differs in what stands behind the pins, and in nothing else. */
export type Target = "board" | "vm"

const VM_IMPORTS = 'import { standInDimmer } from "./firmware/stand-in-pins.js"'
const BOARD_IMPORTS = 'import { configureHardware, startLightBulb } from "@devicescript/servers"'

/** Tells whether a board's firmware was built from this configuration. */
export function configHash({ module, board, pins, rom, timing, repair, screens }: Config): number {
  const settings = JSON.stringify([module.name, board.id, pins, rom, timing, repair, screens])
  return createHash("sha256").update(settings).digest().readUInt32LE()
}

/** The stock firmware's main.ts. It is written out because the runtime wants PWM options as constants. */
export function mainSource(config: Config, target: Target): string {
  const { module, pins } = config
  const gpio = (pin: number | undefined): string => (pin === undefined ? "undefined" : `ds.gpio(${pin})`)
  const pwm = (pin: number, activeLow: boolean): string =>
    target === "vm"
      ? `standInDimmer(${pin}, ${activeLow})`
      : `pwmDimmer(startLightBulb({ pin: ${gpio(pin)}, dimmable: true, activeLow: ${activeLow} }))`
  const light = pins.backlight
  const backlight =
    light &&
    (light.dimmable
      ? pwm(light.pin, light.activeLow)
      : `switchedDimmer(${gpio(light.pin)}, ${light.activeLow})`)
  const screens = compileScreens(config).map(
    ({ script, durationMs }) =>
      `{ script: hex\`${Buffer.from(script).toString("hex")}\`, durationMs: ${durationMs} }`,
  )
  return `import * as ds from "@devicescript/core"
${target === "vm" ? VM_IMPORTS : BOARD_IMPORTS}
import { executionUs } from "./firmware/bus/bus.js"
import { eightBitWriters, fourBitWriters } from "./firmware/bus/gpio/byte-writers.generated.js"
import { GpioBus } from "./firmware/bus/gpio/gpio-bus.js"
import { tableClock } from "./firmware/bus/gpio/table-clock.js"
import { pwmDimmer, switchedDimmer } from "./firmware/lights/dimmers.js"
import { startStockFirmware } from "./firmware/stock.js"

${target === "vm" ? "" : listBusPinsFirst(config)}
await startStockFirmware({
  module: ${JSON.stringify(module.name)},
  board: ${JSON.stringify(config.board.id)},
  configHash: ${configHash(config)},
  columns: ${module.columns},
  rows: ${module.rows},
  split: ${Boolean(module.split)},
  rom: "${config.rom}",
  repair: ${config.repair},
  bus: new GpioBus(
    { rs: ${gpio(pins.rs)}, e: ${gpio(pins.e)}, data: [${pins.data.map(gpio).join(", ")}], rw: ${gpio(pins.rw)} },
    executionUs("${config.timing}"),
    tableClock(${pins.data.length === 8 ? "eightBitWriters" : "fourBitWriters"}),
  ),
  heartbeatGpio: ${pins.rs},
  backlight: ${backlight},
  contrast: ${pins.contrast === undefined ? undefined : pwm(pins.contrast, false)},
  contrastVolts: ${module.contrastVolts},
  button: ${gpio(pins.button)},
  screens: [${screens.join(", ")}],
})
`
}

/** The runtime searches its list of pins at every write, and a program's own names come first in it. */
function listBusPinsFirst({ pins }: Config): string {
  const names = [pins.e, ...pins.data, pins.rs].map((gpio) => `LCD${gpio}: ${gpio}`)
  return `configureHardware({ pins: { ${names.join(", ")} } as {} })`
}
