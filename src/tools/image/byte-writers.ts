// Generates the function for each byte that src/firmware/bus/gpio/table-clock.ts calls.

const PULSE = "e(HIGH); e(LOW);"
/** On an 8-bit bus DB4-7 go back to this after each byte. It is the high nibble of most letters. */
const RESTING_NIBBLE = 6

/** Writes the lines, from DB`first` up, in which `nibble` differs from `before`; by default, all four. */
function write(first: number, nibble: number, before = ~nibble): string {
  const bits = [0, 1, 2, 3].filter((bit) => (nibble ^ before) & (1 << bit))
  return bits.map((bit) => `db${first + bit}(${nibble & (1 << bit) ? "HIGH" : "LOW"}); `).join("")
}

// Each function starts with four writes, needed or not: they fill the gap that the byte before it requires.

function fourBitWriter(high: number, low: number): string {
  return write(4, high) + PULSE + write(4, low, high) + PULSE
}

function eightBitWriter(high: number, low: number): string {
  return write(0, low) + write(4, high, RESTING_NIBBLE) + PULSE + write(4, RESTING_NIBBLE, high)
}

function table(name: string, lines: number[], writer: typeof fourBitWriter, prepare: string): string {
  const writers = Array.from({ length: 256 }, (_, byte) => `      () => { ${writer(byte >> 4, byte & 15)} },`)
  return `export function ${name}(data: SetMode[]): ByteWriters {
  const bind = (enable: SetMode): void => { e = enable; ${lines.map((line, at) => `db${line} = data[${at}];`).join(" ")} }
  return { bind, prepare: ${prepare}, writers: ${name}List() }
}

function ${name}List(): (() => void)[] {
  return [
${writers.join("\n")}
  ]
}`
}

export function byteWritersSource(): string {
  const lines = [0, 1, 2, 3, 4, 5, 6, 7]
  return `// Written by \`npm run build\`, from src/tools/image/byte-writers.ts.
import { HIGH, LOW, type SetMode } from "./pins.js"
import type { ByteWriters } from "./table-clock.js"

let e: SetMode, ${lines.map((line) => `db${line}: SetMode`).join(", ")}

${table("fourBitWriters", lines.slice(4), fourBitWriter, "undefined")}

${table("eightBitWriters", lines, eightBitWriter, `() => { ${write(4, RESTING_NIBBLE)}}`)}
`
}
