import * as ds from "@devicescript/core"
import { DDRAM_BYTES, LINE_BYTES } from "../shared/geometry.js"
import { Saved } from "../shared/protocol.js"
import { executionUs } from "./bus/bus.js"
import { GpioBus } from "./bus/gpio/gpio-bus.js"
import { compactClock } from "./bus/gpio/nibble-clock.js"
import type { BusPins } from "./bus/gpio/pins.js"
import { Display, type DisplayOptions } from "./display.js"
import { checkRange, Lcd } from "./lcd.js"
import { fenceHeap } from "./runtime/heap-fence.js"
import { allowLateServers } from "./services/late-servers.js"
import { startServices } from "./services/start.js"

export { Lcd } from "./lcd.js"
export { type Dimmer, pwmDimmer, switchedDimmer } from "./lights/dimmers.js"

export interface LcdOptions extends DisplayOptions {
  pins: BusPins
  /** "slow" waits 100 µs after a byte in place of 61. Default: "normal". */
  timing?: "normal" | "slow"
}

/** Starts the display, blank, and serves it over USB too. `screen` is the standard client; `lcd` can do more. */
export async function startLcd(options: LcdOptions): Promise<{ screen: ds.CharacterScreen; lcd: Lcd }> {
  const { columns, rows, pins } = options
  checkRange("rows", rows, 1, 4)
  checkRange("columns", columns, 1, rows > 2 ? DDRAM_BYTES / 4 : LINE_BYTES)
  if (pins.data.length !== 4 && pins.data.length !== 8)
    throw new RangeError("pins.data must have 4 or 8 pins.")

  await allowLateServers()
  const display = new Display(options, [new GpioBus(pins, executionUs(options.timing), compactClock)])
  await display.start(pins.rs.gpio)
  display.backlight.start()
  const module = `${columns}x${rows}${options.split ? "-split" : ""}`
  const roleName = startServices(display, { module, board: "", configHash: 0, saved: Saved.Unused })
  fenceHeap()
  return { screen: new ds.CharacterScreen(roleName), lcd: new Lcd(display) }
}
