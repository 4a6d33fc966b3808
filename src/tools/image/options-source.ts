import { type Config, keyPins, valueFields } from "../../host/config/index.js"
import { backpackSource } from "./backpack-source.js"
import { compileScreens } from "./screens.js"

// A configuration as DeviceScript source. It is written out because the runtime wants pins and PWM as constants.

/** The VM has no GPIO and no PWM, so its build differs in what stands behind the pins, and in nothing else. */
export type Target = "board" | "vm"

/** The stock firmware has the faster nibble clock and a greeting. A user's program needs the room. */
export type FirmwareKind = "stock" | "program"

const CLOCK_IMPORTS = {
  stock: `import { eightBitWriters, fourBitWriters } from "./firmware/bus/gpio/byte-writers.generated.js"
import { tableClock } from "./firmware/bus/gpio/table-clock.js"`,
  program: 'import { compactClock } from "./firmware/bus/gpio/nibble-clock.js"',
}

/** Imports and hardware settings for `optionsSource`, in a file beside the folder `firmware`. */
export function preludeSource(
  config: Config,
  target: Target,
  kind: FirmwareKind,
  usesNetwork = false,
): string {
  const pins =
    target === "vm"
      ? 'import { standInDimmer } from "./firmware/stand-in-pins.js"'
      : 'import { configureHardware, startLightBulb } from "@devicescript/servers"'
  return `import * as ds from "@devicescript/core"
${pins}
import { executionUs } from "./firmware/bus/bus.js"
import { GpioBus } from "./firmware/bus/gpio/gpio-bus.js"
import { pwmDimmer, switchedDimmer } from "./firmware/lights/dimmers.js"
${config.backpack ? backpackSource(config, config.backpack, target === "vm") : CLOCK_IMPORTS[kind]}

${target === "vm" ? "" : hardwareSource(config, usesNetwork)}`
}

/** The fields of the firmware's StockOptions that describe the display. */
export function optionsSource(config: Config, target: Target, kind: FirmwareKind): string {
  const { module, pins } = config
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
  const keys = keyPins(config).map((key) => `${JSON.stringify(key.name)}: ${gpio(key.gpio)}`)
  const values = Object.fromEntries(valueFields(config).map(({ name, width }) => [name, width]))
  const screens = (kind === "stock" || config.screens.length > 0 ? compileScreens(config) : []).map(
    ({ script, durationMs }) =>
      `{ script: hex\`${Buffer.from(script).toString("hex")}\`, durationMs: ${durationMs} }`,
  )
  return `columns: ${module.columns},
  rows: ${module.rows},
  split: ${Boolean(module.split)},
  rom: "${config.rom}",
  repair: ${config.repair},
  buses: [${config.backpack ? "backpack" : busesSource(config, kind)}],
  heartbeatGpio: ${config.backpack ? "spareGpio()" : pins.rs},
  backlight: ${backlight ?? (config.backpack && module.backlight && "backpack")},
  backlightSleep: ${JSON.stringify(config.backlightSleep)},
  contrast: ${pins.contrast === undefined ? undefined : pwm(pins.contrast, false)},
  contrastVolts: ${module.contrastVolts},
  keys: ${keys.length > 0 ? `{ ${keys.join(", ")} }` : undefined},
  values: ${JSON.stringify(values)},
  screens: [${screens.join(", ")}],`
}

function gpio(pin: number | undefined): string {
  return pin === undefined ? "undefined" : `ds.gpio(${pin})`
}

function busesSource({ pins, timing }: Config, kind: FirmwareKind): string {
  const writers = pins.data.length === 8 ? "eightBitWriters" : "fourBitWriters"
  const makeClock = kind === "stock" ? `tableClock(${writers})` : "compactClock"
  const shared = `rs: ${gpio(pins.rs)}, data: [${pins.data.map(gpio).join(", ")}], rw: ${gpio(pins.rw)}`
  return (pins.e2 === undefined ? [pins.e] : [pins.e, pins.e2])
    .map((e) => `new GpioBus({ e: ${gpio(e)}, ${shared} }, executionUs("${timing}"), ${makeClock})`)
    .join(", ")
}

/**
 * The runtime searches its list of pins at every write. A program's own names come first in it, ordered by their
 * hashes. These are in that order, so the clock's timing is the same on any pins.
 */
const PIN_NAMES = [8, 9, 0, 2, 1, 5, 4, 3, 7, 6, 10].map((number) => `LCD${number}`)

/** Those that the clock writes most often are first. The margin of `measureTurnUs` allows for E's place. */
function clockPins({ pins: { data, e, e2, rs } }: Config): number[] {
  return [...data.slice(0, 4), e, ...(e2 === undefined ? [] : [e2]), ...data.slice(4), rs]
}

function hardwareSource(config: Config, usesNetwork: boolean): string {
  const names = (config.backpack ? [] : clockPins(config)).map((gpio, at) => `${PIN_NAMES[at]}: ${gpio}`)
  // With no network set, an ESP32 scans for Wi-Fi every 10 s, which would take time from the calibration.
  const network = config.board.chip === "rp2040" || usesNetwork ? "" : ", devNetwork: true"
  return `configureHardware({ pins: { ${names.join(", ")} }${network} } as {})`
}
