import * as ds from "@devicescript/core"
import type { Lcd } from "../lcd.js"
import type { Wiring } from "./wiring.js"

// What the build knows about a program. This is how `devs` finds it: `lcd` puts its own version in its place.

/** Whether the program may give `pins` to `startLcd`. If not, the code for them is left out. */
export const TAKES_PINS: boolean = true

/** The display of devicescript.json. */
export function configuredWiring(): Wiring {
  throw new Error(
    "startLcd needs pins or a backpack. Only the command `lcd` can take them from devicescript.json.",
  )
}

/** The compiler keeps a method only where it sees `lcd.name`, and so misses `const { name } = lcd`. */
export function keepMethods(lcd: Lcd): void {
  /* eslint-disable @typescript-eslint/no-unused-expressions */
  ;[lcd.show, lcd.clear, lcd.write, lcd.print, lcd.marquee, lcd.defineGlyph, lcd.bigDigits, lcd.moveCursor]
  ;[lcd.control, lcd.instruction, lcd.data, lcd.read, lcd.backlight, lcd.contrastVolts]
  /* eslint-enable */
}

// In the simulator of `devs`, gpio() throws, while a pin by its name is undefined. The driver copes with that.
if (ds.isSimulator()) (ds as typeof ds).gpio = () => undefined
