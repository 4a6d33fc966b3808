import * as ds from "@devicescript/core"
import { startSHT30 } from "@devicescript/drivers"
import { configureHardware } from "@devicescript/servers"
import { startLcd } from "nibble-lcd/firmware"

configureHardware({ i2c: { pinSDA: ds.gpio(4), pinSCL: ds.gpio(5) } })

const { screen } = await startLcd({
  columns: 24,
  rows: 2,
  pins: { rs: ds.gpio(16), e: ds.gpio(17), data: [ds.gpio(18), ds.gpio(19), ds.gpio(20), ds.gpio(21)] },
})
await screen.message.write("Looking for the SHT30")
const { temperature } = await startSHT30()

setInterval(async () => {
  const tenths = Math.round((await temperature.reading.read()) * 10)
  const size = Math.abs(tenths)
  await screen.message.write(`Temperature\n${tenths < 0 ? "-" : ""}${Math.floor(size / 10)}.${size % 10}°C`)
}, 1000)
