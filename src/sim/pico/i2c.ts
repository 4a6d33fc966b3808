import { I2CMode, type Simulator } from "rp2040js"
import { BITS, type I2cBus } from "../i2c/bus.js"

const [IC_RAW_INTR_STAT, IC_TXFLR] = [0x34, 0x74]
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
    // The SDK waits for TX_EMPTY. rp2040js sets it before the byte has left, and not at all after a NACK.
    let isSending = false
    const read = block.readUint32.bind(block)
    block.readUint32 = (offset) => {
      if (offset !== IC_RAW_INTR_STAT) return read(offset)
      return (read(offset) & ~TX_EMPTY) | (isSending || read(IC_TXFLR) > 0 ? 0 : TX_EMPTY)
    }
    block.onStart = () => after(BITS.start, () => block.completeStart())
    block.onConnect = (address, mode) =>
      after(BITS.byte, () => block.completeConnect(bus.start(nowNs(), address, mode === I2CMode.Read)))
    block.onWriteByte = (byte) => {
      isSending = true
      after(BITS.byte, () => {
        isSending = false
        block.completeWrite(bus.write(nowNs(), byte))
      })
    }
    block.onReadByte = () => after(BITS.byte, () => block.completeRead(bus.read(nowNs())))
    block.onStop = () => after(BITS.stop, () => block.completeStop())
  }
}
