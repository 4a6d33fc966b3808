import { FULL } from "./rig.js"

/** Options for a test that `npm test` leaves to .ci/run, on top of those that it has anyway. */
export function slow(options: { skip?: string | false } = {}): { skip?: string | false } {
  return FULL ? options : { skip: "slow: set NIBBLE_LCD_FULL=1" }
}
