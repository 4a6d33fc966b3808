import * as ds from "@devicescript/core"
import "@devicescript/gpio"

export interface BusPins {
  rs: ds.OutputPin
  e: ds.OutputPin
  /** DB4 to DB7, or DB0 to DB7. */
  data: ds.IOPin[]
  /** Only through a two-way level shifter: on a read the module drives 5 V. */
  rw?: ds.OutputPin
}

export const LOW = ds.GPIOMode.OutputLow
export const HIGH = ds.GPIOMode.OutputHigh
