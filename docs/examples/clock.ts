import * as ds from "@devicescript/core"
import { startLcd } from "nibble-lcd/firmware"

// A board has no battery clock, so this one counts from noon.
const START_SECONDS = 12 * 3600

const { lcd } = await startLcd()
const left = (lcd.columns - 16) >> 1

function twoDigits(value: number): string {
  return `0${Math.floor(value)}`.slice(-2)
}

setInterval(async () => {
  const seconds = START_SECONDS + ds.millis() / 1000
  await lcd.bigDigits(0, left, `${twoDigits((seconds / 3600) % 24)}:${twoDigits((seconds / 60) % 60)}`)
  await lcd.write(1, left + 14, twoDigits(seconds % 60))
}, 250)
