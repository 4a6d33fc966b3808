import * as ds from "@devicescript/core"
import { type BusPins, HIGH, LOW } from "./pins.js"

/**
 * Clocks out bytes[at] up to bytes[end - 1]. `strobe` is HIGH, or LOW for a dry run that the module cannot see.
 * `padTurns` turns of the idle loop follow each byte.
 */
export type Clock = (bytes: Buffer, at: number, end: number, strobe: ds.GPIOMode, padTurns: number) => void

// Speed outranks looks in this file. On an RP2040:
// - A TypeScript call costs as much as a whole character, so the nibbles are written out and `write()` is not used.
// - Looking `setMode` up costs twice as much as calling it, so each pin's is bound once, in a local.
// - A table gives a line's mode in less time than a shift and a mask, or than a test that skips an unchanged line.
// - Padding sits in an outer loop, so a chip that needs none does not test for it at each byte.

const BIT0 = modeTable(0)
const BIT1 = modeTable(1)
const BIT2 = modeTable(2)
const BIT3 = modeTable(3)
const BIT4 = modeTable(4)
const BIT5 = modeTable(5)
const BIT6 = modeTable(6)
const BIT7 = modeTable(7)

function modeTable(bit: number): Buffer {
  const table = Buffer.alloc(256)
  const run = 1 << bit
  for (let byte = 0; byte < 256; byte += run) table.fillAt(byte, run, byte & run ? HIGH : LOW)
  return table
}

export function nibbleClock(pins: BusPins): Clock {
  const setE = pins.e.setMode
  const setData = pins.data.map((pin) => pin.setMode)
  return (bytes, at, end, strobe, padTurns) => {
    const e = setE
    const db4 = setData[0]
    const db5 = setData[1]
    const db6 = setData[2]
    const db7 = setData[3]
    for (let stop = padTurns ? at + 1 : end; at < end; stop++) {
      while (at < stop) {
        const byte = bytes[at]
        at += 1
        db4(BIT4[byte])
        db5(BIT5[byte])
        db6(BIT6[byte])
        db7(BIT7[byte])
        e(strobe)
        e(LOW)
        db4(BIT0[byte])
        db5(BIT1[byte])
        db6(BIT2[byte])
        db7(BIT3[byte])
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

export function byteClock(pins: BusPins): Clock {
  const setE = pins.e.setMode
  const setData = pins.data.map((pin) => pin.setMode)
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
    for (let stop = padTurns ? at + 1 : end; at < end; stop++) {
      while (at < stop) {
        const byte = bytes[at]
        at += 1
        db0(BIT0[byte])
        db1(BIT1[byte])
        db2(BIT2[byte])
        db3(BIT3[byte])
        db4(BIT4[byte])
        db5(BIT5[byte])
        db6(BIT6[byte])
        db7(BIT7[byte])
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

/** The padding loop by itself. It must stay the same loop, since its measured time stands for both. */
export function idle(e: (mode: ds.GPIOMode) => void, turns: number): void {
  for (let turn = turns; turn; turn--) {
    e(LOW)
    e(LOW)
  }
}
