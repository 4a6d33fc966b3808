import { I2CMode, type Simulator } from "rp2040js"
import { BITS, type I2cBus } from "../i2c/bus.js"

/** The bit of IC_RAW_INTR_STAT on which the SDK's write waits, also after an abort. */
const TX_EMPTY = 0x10
/** How often a stalled transfer looks whether the line is free again. */
const STALL_POLL_NS = 1_000_000

/** Joins both I²C blocks to the bus. Each step takes its clock periods, at the rate that the runtime has set. */
export function attachI2c({ rp2040, clock }: Simulator, bus: I2cBus, nowNs: () => number): void {
  for (const block of rp2040.i2c) {
    let finish: () => void
    // The block has no timeout: it waits for as long as a line is held low.
    const alarm = clock.createAlarm(() => (bus.heldLow ? alarm.schedule(STALL_POLL_NS) : finish()))
    const after = (bits: number, step: () => void): void => {
      finish = step
      alarm.schedule((bits * (block.sclLowPeriod + block.sclHighPeriod) * 1e9) / rp2040.clkSys)
    }
    // rp2040js empties the FIFO on a NACK, but does not say so.
    const noted = (isAcknowledged: boolean): boolean => {
      if (!isAcknowledged) (block as unknown as { setInterrupts(mask: number): void }).setInterrupts(TX_EMPTY)
      return isAcknowledged
    }
    block.onStart = () => after(BITS.start, () => block.completeStart())
    block.onConnect = (address, mode) =>
      after(BITS.byte, () => block.completeConnect(noted(bus.start(nowNs(), address, mode === I2CMode.Read))))
    block.onWriteByte = (byte) => after(BITS.byte, () => block.completeWrite(noted(bus.write(nowNs(), byte))))
    block.onReadByte = () => after(BITS.byte, () => block.completeRead(bus.read(nowNs())))
    block.onStop = () => after(BITS.stop, () => block.completeStop())
  }
}
