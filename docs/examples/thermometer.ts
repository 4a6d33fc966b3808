import * as ds from "@devicescript/core"
import { startSHT30 } from "@devicescript/drivers"
import { i2c } from "@devicescript/i2c"
import { configureHardware } from "@devicescript/servers"
import { fixed, icon, startLcd } from "nibble-lcd/firmware"

const ADDRESS = 0x44
const READ_STATUS = hex`f32d`

// A backpack can share these two pins.
configureHardware({ i2c: { pinSDA: ds.gpio(4), pinSCL: ds.gpio(5) } })

const { lcd } = await startLcd()
let sensor: { temperature: ds.Temperature; humidity: ds.Humidity }

/** The stock driver ends the program if its chip goes away, so this asks first. */
async function isPresent(): Promise<boolean> {
  try {
    await i2c.writeBuf(ADDRESS, READ_STATUS)
    return true
  } catch {
    return false
  }
}

setInterval(async () => {
  if (!(await isPresent())) return await lcd.show("No sensor found\nLooking for it")
  sensor = sensor || (await startSHT30({ address: ADDRESS }))
  const celsius = await sensor.temperature.reading.read()
  const percent = await sensor.humidity.reading.read()
  await lcd.show(`Temperature\n${fixed(celsius, 5, 1)}°C  ${icon("drop")}${fixed(percent, 3)}%`)
}, 1000)
