import { idle } from "./calibration.js"
import { type BusPins, HIGH, LOW, type SetMode } from "./pins.js"

/**
 * Clocks out an instruction, then bytes[from] up to bytes[to - 1] as data. From a byte's last pulse to the next
 * byte's first it does at least the work of `padTurns` + 1 turns of `idle`.
 */
export type NibbleClock = (instruction: number, bytes?: Buffer, from?: number, to?: number) => void
export type MakeClock = (pins: BusPins, padTurns: number) => NibbleClock

// The lines of the bus in use. Module variables are as quick as locals, and a closure's are not.
let boundLines: SetMode[]
let low0: SetMode, low1: SetMode, low2: SetMode, low3: SetMode
let high0: SetMode, high1: SetMode, high2: SetMode, high3: SetMode
let firstPulse: typeof HIGH | typeof LOW
let bit0: Buffer, bit1: Buffer, bit2: Buffer, bit3: Buffer
let bit4: Buffer, bit5: Buffer, bit6: Buffer, bit7: Buffer

/**
 * The clock of users' programs. It is slower than the table clock, but a program's code may be 64 KB in all, and
 * the table would take 17 of them.
 */
export function compactClock(pins: BusPins, padTurns: number): NibbleClock {
  const lines = pins.data.map((pin) => pin.setMode)
  const setE = pins.e.setMode
  const rs = pins.rs.setMode
  const oneByte = Buffer.alloc(1)

  // A call costs as much as half a byte, so one loop serves the instruction and then the data.
  return (instruction, data, from, to) => {
    const e = setE
    const pad = padTurns
    if (boundLines !== lines) bind(lines)
    oneByte[0] = instruction
    rs(LOW)
    let bytes = oneByte
    let at = 0
    let end = 1
    while (true) {
      // Where no padding is needed, a whole run goes without a test for it.
      for (const stop = pad && at < end ? at + 1 : end; at < stop;) {
        const byte = bytes[at]
        at += 1
        high0(bit4[byte])
        high1(bit5[byte])
        high2(bit6[byte])
        high3(bit7[byte])
        e(firstPulse)
        e(LOW)
        low0(bit0[byte])
        low1(bit1[byte])
        low2(bit2[byte])
        low3(bit3[byte])
        e(HIGH)
        e(LOW)
      }
      if (pad) idle(e, pad)
      if (at < end) continue
      if (!data || bytes === data) return
      rs(HIGH)
      bytes = data
      at = from
      end = to
    }
  }
}

function bind(lines: SetMode[]): void {
  if (!boundLines) {
    bit0 = modeTable(0)
    bit1 = modeTable(1)
    bit2 = modeTable(2)
    bit3 = modeTable(3)
    bit4 = modeTable(4)
    bit5 = modeTable(5)
    bit6 = modeTable(6)
    bit7 = modeTable(7)
  }
  boundLines = lines
  // On a 4-bit bus, both halves are the same four lines. An 8-bit bus has no pulse between them.
  const top = lines.length - 4
  low0 = lines[0]
  low1 = lines[1]
  low2 = lines[2]
  low3 = lines[3]
  high0 = lines[top]
  high1 = lines[top + 1]
  high2 = lines[top + 2]
  high3 = lines[top + 3]
  firstPulse = top ? LOW : HIGH
}

/** A table gives a line's mode in less time than a shift and a mask. */
function modeTable(bit: number): Buffer {
  const table = Buffer.alloc(256)
  const run = 1 << bit
  for (let byte = 0; byte < 256; byte += run) table.fillAt(byte, run, byte & run ? HIGH : LOW)
  return table
}
