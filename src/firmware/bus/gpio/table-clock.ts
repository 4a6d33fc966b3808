import { idle } from "./calibration.js"
import type { MakeClock } from "./nibble-clock.js"
import { HIGH, LOW, type SetMode } from "./pins.js"

/** `npm run build` generates these for each bus width, from src/tools/image/byte-writers.ts. */
export interface ByteWriters {
  /** For each byte, a function that writes it: straight code, with no test and no lookup. */
  writers: (() => void)[]
  /** Points the writers at the data lines and this E. They keep their pins in module variables, which are quick. */
  bind(e: SetMode): void
  /** Puts the data lines as the writers expect to find them. */
  prepare?: () => void
}

const scratch = Buffer.alloc(8)
const fillScratch = scratch.blitAt
let table: ByteWriters
let boundE: SetMode

/**
 * The stock firmware's clock. Speed outranks looks here: a function with no arguments and no locals is called in
 * 15 µs on an RP2040, which is less than any other way to choose among 256 pieces of code.
 */
export function tableClock(makeWriters: (data: SetMode[]) => ByteWriters): MakeClock {
  return (pins, padTurns) => {
    table = table || makeWriters(pins.data.map((pin) => pin.setMode))
    const { writers, bind, prepare } = table
    const e = pins.e.setMode
    const rs = pins.rs.setMode
    return (instruction, bytes, at, end) => {
      const write = writers
      const pad = padTurns
      if (boundE !== e) bind((boundE = e))
      if (prepare) prepare()
      rs(LOW)
      write[instruction]()
      if (pad) idle(e, pad)
      if (!bytes) return
      rs(HIGH)
      // Eight bytes at constant indexes spare each of them a test and an addition.
      for (const last = pad ? 0 : end - 7; at < last; at += 8) {
        fillScratch(0, bytes, at, 8)
        write[scratch[0]]()
        write[scratch[1]]()
        write[scratch[2]]()
        write[scratch[3]]()
        write[scratch[4]]()
        write[scratch[5]]()
        write[scratch[6]]()
        write[scratch[7]]()
      }
      for (; at < end; at += 1) {
        write[bytes[at]]()
        if (pad) idle(e, pad)
      }
    }
  }
}
