import type { Backpack, Config } from "../../host/config/types.js"

/** Imports and hardware settings for a backpack, and its bus as the constant `backpack`. */
export function backpackSource({ pins, timing }: Config, backpack: Backpack, isInVm: boolean): string {
  const [sda, scl] = [pins.sda, pins.scl].map((pin) => `ds.gpio(${pin})`)
  const inVm = `import { standInLines } from "./firmware/stand-in-i2c.js"
const lines = standInLines(${sda}, ${scl})`
  // The runtime's own search for sensors would write to whatever answers.
  const onBoard = `import { startButton } from "@devicescript/servers"
import { buttonLines } from "./firmware/bus/backpack/lines.js"
configureHardware({ scanI2C: false, i2c: { pinSDA: ${sda}, pinSCL: ${scl}, kHz: ${backpack.khz} } })
const lines = buttonLines(startButton({ name: "SDA", pin: ${sda} }), startButton({ name: "SCL", pin: ${scl} }))`
  return `import { BackpackBus } from "./firmware/bus/backpack/backpack-bus.js"
import { spareGpio } from "./firmware/bus/backpack/spare-gpio.js"
${isInVm ? inVm : onBoard}
const backpack = new BackpackBus(
  { type: "${backpack.type}", address: ${backpack.address}, khz: ${backpack.khz}, lines },
  executionUs("${timing}"),
)`
}
