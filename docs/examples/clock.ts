import * as ds from "@devicescript/core"
import { startLcd } from "nibble-lcd/firmware"

// A board has no battery clock, so this one counts from noon.
const START_SECONDS = 12 * 3600

const { lcd } = await startLcd({
  columns: 24,
  rows: 2,
  pins: { rs: ds.gpio(16), e: ds.gpio(17), data: [ds.gpio(18), ds.gpio(19), ds.gpio(20), ds.gpio(21)] },
})

function twoDigits(value: number): string {
  return `0${Math.floor(value)}`.slice(-2)
}

setInterval(async () => {
  const seconds = START_SECONDS + ds.millis() / 1000
  await lcd.bigDigits(0, 4, `${twoDigits((seconds / 3600) % 24)}:${twoDigits((seconds / 60) % 60)}`)
  await lcd.write(1, 18, twoDigits(seconds % 60))
}, 250)
