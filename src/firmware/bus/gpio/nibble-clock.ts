import { idle } from "./calibration.js"
import { type BusPins, HIGH, LOW } from "./pins.js"

/**
 * Clocks out an instruction, then bytes[from] up to bytes[to - 1] as data. From a byte's last pulse to the next
 * byte's first it does at least the work of `padTurns` + 1 turns of `idle`.
 */
export type NibbleClock = (instruction: number, bytes?: Buffer, from?: number, to?: number) => void
export type MakeClock = (pins: BusPins, padTurns: number) => NibbleClock

/**
 * The clock of users' programs. It is slower than the table clock, but a program's code may be 64 KB in all, and
 * the table would take 17 of them.
 */
export function compactClock(pins: BusPins, padTurns: number): NibbleClock {
  const lines = pins.data.map((pin) => pin.setMode)
  const tables = [0, 1, 2, 3, 4, 5, 6, 7].map(modeTable)
  const setE = pins.e.setMode
  const setRs = pins.rs.setMode
  const isFourBit = lines.length === 4
  const oneByte = Buffer.alloc(1)

  // A call costs as much as three writes and a local is the quickest variable, so all of this is spelt out.
  function clock(bytes: Buffer, at: number, end: number): void {
    const e = setE
    const pad = padTurns
    const pulseTwice = isFourBit
    const [bit0, bit1, bit2, bit3, bit4, bit5, bit6, bit7] = tables
    // On a 4-bit bus, both halves are the same four lines.
    const [low0, low1, low2, low3] = lines
    const top = pulseTwice ? 0 : 4
    const high0 = lines[top]
    const high1 = lines[top + 1]
    const high2 = lines[top + 2]
    const high3 = lines[top + 3]
    while (at < end) {
      const byte = bytes[at]
      at += 1
      high0(bit4[byte])
      high1(bit5[byte])
      high2(bit6[byte])
      high3(bit7[byte])
      if (pulseTwice) {
        e(HIGH)
        e(LOW)
      }
      low0(bit0[byte])
      low1(bit1[byte])
      low2(bit2[byte])
      low3(bit3[byte])
      e(HIGH)
      e(LOW)
      if (pad) idle(e, pad)
    }
  }

  return (instruction, bytes, from, to) => {
    oneByte[0] = instruction
    setRs(LOW)
    clock(oneByte, 0, 1)
    if (!bytes) return
    setRs(HIGH)
    clock(bytes, from, to)
  }
}

/** A table gives a line's mode in less time than a shift and a mask. */
function modeTable(bit: number): Buffer {
  const table = Buffer.alloc(256)
  const run = 1 << bit
  for (let byte = 0; byte < 256; byte += run) table.fillAt(byte, run, byte & run ? HIGH : LOW)
  return table
}
