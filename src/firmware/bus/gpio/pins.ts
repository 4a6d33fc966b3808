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

/** A pin's `setMode`, looked up once: the lookup costs twice as much as the call. */
export type SetMode = (mode: ds.GPIOMode) => void

/** Sets the data lines. A 4-bit bus takes the high half of `lines`. */
export function setData({ data }: BusPins, lines: number): void {
  let bit = 0x100 >> data.length
  for (const pin of data) {
    pin.setMode(lines & bit ? HIGH : LOW)
    bit <<= 1
  }
}
