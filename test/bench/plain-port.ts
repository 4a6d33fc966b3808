/** The driver that one would write first: a function for each nibble, and `pin.write()` in a loop. */
export function plainPortSource(pins: { rs: number; e: number; data: number[] }, text: string): string {
  return `import * as ds from "@devicescript/core"
import "@devicescript/gpio"

const rs = ds.gpio(${pins.rs})
const e = ds.gpio(${pins.e})
const data = [${pins.data.map((pin) => `ds.gpio(${pin})`).join(", ")}]
for (const pin of [rs, e]) pin.setMode(ds.GPIOMode.OutputLow)
for (const pin of data) pin.setMode(ds.GPIOMode.OutputLow)

function pulse(bits: number) {
  for (let line = 0; line < data.length; line++) data[line].write((bits >> line) & 1)
  e.write(1)
  e.write(0)
}
function send(byte: number) {
  if (data.length === 4) pulse(byte >> 4)
  pulse(byte)
}

for (const step of data.length === 4 ? [3, 3, 3, 2] : [0x30, 0x30, 0x30]) {
  pulse(step)
  await ds.sleep(10)
}
send(data.length === 4 ? 0x28 : 0x38)
rs.write(1)
const text = ${JSON.stringify(text)}
for (let screen = 0; screen < 5; screen++) {
  for (let at = 0; at < text.length; at++) send(text.charCodeAt(at))
  await ds.sleep(0)
}
`
}
