import * as ds from "@devicescript/core"
import { DDRAM_BYTES, LINE_BYTES } from "../shared/geometry.js"
import { Saved } from "../shared/protocol.js"
import { Device, type LcdOptions } from "./device.js"
import { checkRange, Lcd } from "./lcd.js"
import { allowLateServers } from "./services/late-servers.js"
import { startServices } from "./services/start.js"

export type { LcdOptions } from "./device.js"
export { Lcd } from "./lcd.js"
export { type Dimmer, pwmDimmer, switchedDimmer } from "./screen/dimmers.js"

/** Starts the display, blank, and serves it over USB too. `screen` is the standard client; `lcd` can do more. */
export async function startLcd(options: LcdOptions): Promise<{ screen: ds.CharacterScreen; lcd: Lcd }> {
  const { columns, rows, pins } = options
  checkRange("rows", rows, 1, 4)
  checkRange("columns", columns, 1, rows > 2 ? DDRAM_BYTES / 4 : LINE_BYTES)
  if (pins.data.length !== 4 && pins.data.length !== 8)
    throw new RangeError("pins.data must have 4 or 8 pins.")

  allowLateServers()
  const device = new Device(options)
  await device.start()
  device.backlight.set(device.backlight.value)
  const module = `${columns}x${rows}${options.split ? "-split" : ""}`
  const roleName = startServices(device, { module, board: "", configHash: 0, saved: Saved.Unused })
  return { screen: new ds.CharacterScreen(roleName), lcd: new Lcd(device) }
}
