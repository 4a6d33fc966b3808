import * as ds from "@devicescript/core"
import { controllerCount, LINE_BYTES } from "../shared/geometry.js"
import { Saved } from "../shared/protocol.js"
import { Display, type DisplayOptions } from "./display.js"
import { Lcd } from "./lcd.js"
import { configuredWiring, keepMethods, TAKES_PINS } from "./program/build.js"
import { Calls } from "./program/calls.js"
import { checkRange } from "./program/check-range.js"
import { standardClient } from "./program/standard-client.js"
import { type LcdPins, type MakeWiring, parallelWiring } from "./program/wiring.js"
import { fenceHeap } from "./runtime/heap-fence.js"
import { allowLateServers } from "./services/late-servers.js"
import { startServices } from "./services/start.js"
import type { StockOptions } from "./stock.js"

export { Lcd, type TextResult } from "./lcd.js"
export { type Dimmer, pwmDimmer, switchedDimmer } from "./lights/dimmers.js"
export { i2cBackpack } from "./program/backpack.js"
export type { KeyEvent } from "./program/key-events.js"
export type { IconName } from "./text/shapes.generated.js"
export { type Align, align, bar, fixed, icon } from "./text/widgets.js"

/** With `pins` or `backpack`, these describe the whole display. Without, they lie over devicescript.json. */
export interface LcdOptions extends Partial<DisplayOptions> {
  pins?: LcdPins
  /** From `i2cBackpack`. */
  backpack?: MakeWiring
  /** With `pins` or `backpack`: "slow" waits 100 µs after a byte in place of 61. Default: "normal". */
  timing?: "normal" | "slow"
}

/** A program that draws at once does so before the configuration's screens can show. */
const SCREENS_DELAY_MS = 50

/** Starts the display, and serves it over USB too. `screen` is the standard client; `lcd` can do more. */
export async function startLcd(options?: LcdOptions): Promise<{ screen: ds.CharacterScreen; lcd: Lcd }> {
  const all = withWiring(options || {})
  const { columns, rows, buses, screens } = all
  checkRange("rows", rows, 1, 4)
  checkRange("columns", columns, 1, LINE_BYTES)
  if (controllerCount(all) !== buses.length)
    throw new RangeError(`A ${columns}x${rows} does not suit the wiring: over 80 cells take two enable pins.`)

  await allowLateServers()
  const display = new Display(all, buses)
  await display.start(all.heartbeatGpio)
  display.backlight.start()
  const module = all.module || `${columns}x${rows}${all.split ? "-split" : ""}`
  const identity = { module, board: all.board || "", configHash: 0, saved: Saved.Unused }
  const { roleName, characterScreen } = startServices(display, identity)
  const calls = new Calls(display)
  const started = { screen: standardClient(roleName, characterScreen, calls), lcd: new Lcd(display, calls) }
  keepMethods(started.lcd)
  fenceHeap()
  if (screens && screens.length) {
    await display.rotation.replace(screens)
    await ds.sleep(0)
    display.rotation.hold(SCREENS_DELAY_MS)
  }
  return started
}

function withWiring(options: LcdOptions): StockOptions {
  const all = {} as StockOptions
  if (!options.pins && !options.backpack) {
    if (options.timing) throw new RangeError('Without pins or a backpack, set "timing" in devicescript.json.')
    Object.assign(all, configuredWiring())
  }
  Object.assign(all, options)
  if (options.backpack) Object.assign(all, options.backpack(options))
  else if (TAKES_PINS) {
    if (options.pins) Object.assign(all, parallelWiring(all, options.pins, options.timing))
  }
  return all
}
