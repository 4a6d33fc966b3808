import * as ds from "@devicescript/core"
import { type BusPins, HIGH, LOW } from "./pins.js"

/**
 * Clocks out bytes[from] up to bytes[to - 1]. `strobe` is HIGH, or LOW for a dry run that the module cannot see.
 * `padTurns` turns of the idle loop follow each byte. The 4-bit one is generated, by tools/image/nibble-tree.ts.
 */
export type Clock = (bytes: Buffer, from: number, to: number, strobe: ds.GPIOMode, padTurns: number) => void

export type SetMode = (mode: ds.GPIOMode) => void

// Speed outranks looks in both clocks. On an RP2040:
// - A TypeScript call costs as much as a character, so every write is spelt out and `write()` is not used.
// - Looking `setMode` up costs twice as much as calling it, so each pin's is bound once, in a local.
// - Padding sits in an outer loop, so a chip that needs none does not test for it at each byte.

/** A table gives a line's mode in less time than a shift and a mask. */
function modeTable(bit: number): Buffer {
  const table = Buffer.alloc(256)
  const run = 1 << bit
  for (let byte = 0; byte < 256; byte += run) table.fillAt(byte, run, byte & run ? HIGH : LOW)
  return table
}

export function byteClock(pins: BusPins): Clock {
  const setE = pins.e.setMode
  const setData = pins.data.map((pin) => pin.setMode)
  const tables = [0, 1, 2, 3, 4, 5, 6, 7].map(modeTable)
  return (bytes, at, end, strobe, padTurns) => {
    const e = setE
    const db0 = setData[0]
    const db1 = setData[1]
    const db2 = setData[2]
    const db3 = setData[3]
    const db4 = setData[4]
    const db5 = setData[5]
    const db6 = setData[6]
    const db7 = setData[7]
    const [bit0, bit1, bit2, bit3, bit4, bit5, bit6, bit7] = tables
    for (let stop = padTurns ? at + 1 : end; at < end; stop++) {
      while (at < stop) {
        const byte = bytes[at]
        at += 1
        db0(bit0[byte])
        db1(bit1[byte])
        db2(bit2[byte])
        db3(bit3[byte])
        db4(bit4[byte])
        db5(bit5[byte])
        db6(bit6[byte])
        db7(bit7[byte])
        e(strobe)
        e(LOW)
      }
      for (let turn = padTurns; turn; turn--) {
        e(LOW)
        e(LOW)
      }
    }
  }
}

/** The padding loop by itself. It must stay the same loop, since its measured time stands for the clocks' too. */
export function idle(e: SetMode, turns: number): void {
  for (let turn = turns; turn; turn--) {
    e(LOW)
    e(LOW)
  }
}
