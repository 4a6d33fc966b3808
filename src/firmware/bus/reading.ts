import * as ds from "@devicescript/core"
import { BUSY_FLAG } from "../../shared/instructions.js"
import { ProbeFlag } from "../../shared/protocol.js"
import { type Bus, CLEAR_US, RESET_STEP_US } from "./bus.js"
import { HIGH, LOW } from "./pins.js"

const BUSY_POLLS = 10

/** The status byte once the busy flag has cleared, or -1 if it outlasts the slowest instruction. */
export function awaitStatus(bus: Bus): number {
  for (let poll = 0; poll <= BUSY_POLLS; poll++) {
    const status = readByte(bus, false)
    if (!(status & BUSY_FLAG)) return status
    bus.wait(CLEAR_US / BUSY_POLLS)
  }
  return -1
}

export function readByte(bus: Bus, rs: boolean): number {
  const { e } = bus.pins
  turnAround(bus, rs)
  e.setMode(HIGH)
  let byte = sample(bus, ds.GPIOMode.Input)
  e.setMode(LOW)
  if (!bus.eightBit) {
    e.setMode(HIGH)
    byte |= sample(bus, ds.GPIOMode.Input) >> 4
    e.setMode(LOW)
  }
  turnBack(bus, bus.gapUs)
  return byte
}

/** Single pulses, for finding wiring faults. Each read gives the lines pulled up, then pulled down. */
export async function probe(bus: Bus, steps: Buffer, from: number): Promise<Buffer> {
  const samples = Buffer.alloc(steps.length - from)
  let count = 0
  for (let at = from; at < steps.length; at += 2) {
    const flags = steps[at]
    const rs = !!(flags & ProbeFlag.Rs)
    const waitUs = flags & ProbeFlag.LongWait ? CLEAR_US : RESET_STEP_US
    if (flags & ProbeFlag.Read) {
      turnAround(bus, rs)
      if (!(flags & ProbeFlag.NoPulse)) bus.pins.e.setMode(HIGH)
      samples[count++] = sample(bus, ds.GPIOMode.InputPullUp)
      samples[count++] = sample(bus, ds.GPIOMode.InputPullDown)
      bus.pins.e.setMode(LOW)
      turnBack(bus, waitUs)
    } else bus.pulse(rs, steps[at + 1], waitUs)
    await ds.sleep(0)
  }
  return samples.slice(0, count)
}

/** The board lets go of the data lines before R/W rises, so the two ends never drive them together. */
function turnAround({ pins }: Bus, rs: boolean): void {
  for (const pin of pins.data) pin.setMode(ds.GPIOMode.Input)
  pins.rs.setMode(rs ? HIGH : LOW)
  pins.rw.setMode(HIGH)
}

/** The data lines stay inputs until the next write sets them. */
function turnBack(bus: Bus, waitUs: number): void {
  bus.pins.rw.setMode(LOW)
  bus.wait(waitUs)
}

function sample({ pins }: Bus, mode: ds.GPIOMode): number {
  let lines = 0
  for (const pin of pins.data) {
    pin.setMode(mode)
    lines = (lines >> 1) | (pin.value ? 0x80 : 0)
  }
  return lines
}
