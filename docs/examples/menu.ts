import { readSetting, writeSetting } from "@devicescript/settings"
import { bar, fixed, startLcd } from "nibble-lcd/firmware"

// It needs the keys up, down and enter, which `lcd init --keys` gives pins.
// Up and down choose a setting. Enter opens it, and then saves it.

const SETTINGS = [
  { key: "heat", label: "Heat", unit: "°C", least: 5, most: 30, step: 1, value: 20 },
  { key: "fan", label: "Fan", unit: "% ", least: 0, most: 100, step: 10, value: 50 },
]

const { lcd } = await startLcd()
let chosen = 0
let isOpen = false

async function draw(): Promise<void> {
  const { label, unit, least, most, value } = SETTINGS[chosen]
  const line = `${isOpen ? "Set" : "→"} ${label}`
  await lcd.setRow(0, line + fixed(value, lcd.columns - line.length - unit.length) + unit)
  await lcd.setRow(1, bar((value - least) / (most - least), lcd.columns))
}

for (const setting of SETTINGS) setting.value = await readSetting(setting.key, setting.value)
await draw()

lcd.on("key", async ({ name, down }) => {
  if (!down) return
  const setting = SETTINGS[chosen]
  const direction = name === "up" ? 1 : name === "down" ? -1 : 0
  if (name === "enter") {
    // Flash wears out, so it is written once, and not at each step.
    if (isOpen) await writeSetting(setting.key, setting.value)
    isOpen = !isOpen
  } else if (isOpen) {
    setting.value = Math.max(setting.least, Math.min(setting.value + direction * setting.step, setting.most))
  } else chosen = (chosen - direction + SETTINGS.length) % SETTINGS.length
  await draw()
})
