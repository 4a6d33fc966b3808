import * as ds from "@devicescript/core"
import { type Bus, type BusReader, CLEAR_US, POWER_ON_MS, RESET_STEP_US } from "../bus.js"
import { idle, measureTurnUs } from "./calibration.js"
import type { MakeClock, NibbleClock } from "./nibble-clock.js"
import { type BusPins, HIGH, LOW, setData } from "./pins.js"
import { GpioReader } from "./reader.js"

/** The parallel bus, 4 or 8 bits wide, on the board's own pins. */
export class GpioBus implements Bus {
  /** The clock itself, since one more call would cost a third of a character. */
  send: NibbleClock
  readonly eightBit: boolean
  readonly reader: BusReader | undefined
  readonly fault: undefined = undefined
  byteUs: number
  burstBytes: number
  private turnUs: number

  constructor(
    private readonly pins: BusPins,
    private readonly executionUs: number,
    private readonly makeClock: MakeClock,
  ) {
    this.eightBit = pins.data.length === 8
    this.reader = pins.rw && new GpioReader(pins, this, executionUs)
  }

  async start(): Promise<void> {
    const { pins } = this
    pins.e.setMode(LOW)
    if (pins.rw) pins.rw.setMode(LOW)
    pins.rs.setMode(LOW)
    const turnUs = (this.turnUs = await measureTurnUs(pins.e.setMode))
    // The module's 5 V may have come later than the board's supply. A sleep can be nearly 1 ms short.
    const poweredMs = ds.millis() + POWER_ON_MS + 1
    const gapTurns = Math.ceil(this.executionUs / turnUs)
    this.burstBytes = gapTurns > 1 ? 40 : 256
    this.send = this.makeClock(pins, gapTurns - 1)
    // The writes that are not part of the gap: about a turn on a 4-bit bus, and less on an 8-bit one.
    this.byteUs = turnUs * (gapTurns + (this.eightBit ? 0.6 : 1))
    await ds.sleep(0)
    await ds.sleep(poweredMs - ds.millis())
  }

  /** A pending half byte turns the first step into another instruction, at worst Home. */
  resync(functionSet: number): void {
    const { pins, eightBit } = this
    const e = pins.e.setMode
    const stepTurns = this.turnsFor(RESET_STEP_US)
    const clearTurns = this.turnsFor(CLEAR_US)
    pins.rs.setMode(LOW)
    // An 8-bit bus has room for the whole function set, so the line count does not change for the long wait.
    setData(pins, eightBit ? functionSet : 0x30)
    for (let step = 0; step < (eightBit ? 3 : 4); step++) {
      if (step === 3) pins.data[0].setMode(LOW)
      e(HIGH)
      e(LOW)
      idle(e, step ? stepTurns : clearTurns)
    }
    this.send(functionSet)
  }

  wait(durationUs: number): void {
    idle(this.pins.e.setMode, this.turnsFor(durationUs))
  }

  private turnsFor(durationUs: number): number {
    return Math.ceil(durationUs / this.turnUs)
  }
}
