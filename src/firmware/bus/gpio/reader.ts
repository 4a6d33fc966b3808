import * as ds from "@devicescript/core"
import { ProbeFlag } from "../../../shared/protocol.js"
import { type Bus, type BusReader, CLEAR_US, RESET_STEP_US } from "../bus.js"
import { type BusPins, HIGH, LOW, setData } from "./pins.js"

/** Reads the controller where R/W is wired. It is not tuned for speed. */
export class GpioReader implements BusReader {
  constructor(
    private readonly pins: BusPins,
    private readonly bus: Bus,
    private readonly executionUs: number,
  ) {}

  read(rs: boolean): number {
    const { pins } = this
    let byte = 0
    this.turnAround(rs)
    for (let shift = 0; shift < 8; shift += pins.data.length) {
      pins.e.setMode(HIGH)
      byte |= this.sample(ds.GPIOMode.Input) >> shift
      pins.e.setMode(LOW)
    }
    this.turnBack(this.executionUs)
    return byte
  }

  async probe(flags: ProbeFlag, lines: number): Promise<Buffer> {
    const { pins } = this
    let samples: number[] = []
    if (flags & ProbeFlag.Read) {
      this.turnAround(!!(flags & ProbeFlag.Rs))
      if (!(flags & ProbeFlag.NoPulse)) pins.e.setMode(HIGH)
      samples = [this.sample(ds.GPIOMode.InputPullUp), this.sample(ds.GPIOMode.InputPullDown)]
    } else {
      pins.rs.setMode(flags & ProbeFlag.Rs ? HIGH : LOW)
      setData(pins, lines)
      pins.e.setMode(HIGH)
    }
    pins.e.setMode(LOW)
    this.turnBack(flags & ProbeFlag.LongWait ? CLEAR_US : RESET_STEP_US)
    await ds.sleep(0)
    return Buffer.from(samples)
  }

  /** The board lets go of the data lines before R/W rises, so the two ends never drive them together. */
  private turnAround(rs: boolean): void {
    const { pins } = this
    for (const pin of pins.data) pin.setMode(ds.GPIOMode.Input)
    pins.rs.setMode(rs ? HIGH : LOW)
    pins.rw.setMode(HIGH)
  }

  /** The data lines stay inputs until the next write sets them. */
  private turnBack(waitUs: number): void {
    this.pins.rw.setMode(LOW)
    this.bus.wait(waitUs)
  }

  private sample(mode: ds.GPIOMode): number {
    let lines = 0
    for (const pin of this.pins.data) {
      pin.setMode(mode)
      lines = (lines >> 1) | (pin.value ? 0x80 : 0)
    }
    return lines
  }
}
