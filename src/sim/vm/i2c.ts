import { BITS, type I2cBus } from "../i2c/bus.js"

/** What an ESP32 takes to give up on a line that is held low. An RP2040 never does, and the VM cannot wait. */
const TIMEOUT_NS = 1e9

export interface Transaction {
  endNs: number
  /** As the runtime's, without the sign: 0, or 1 if the write failed, or 2 if the read did. */
  status: number
  read: number[]
}

/** The VM's I²C master: a write, then a read, either of which may be empty. */
export function transact(
  bus: I2cBus,
  startNs: number,
  khz: number,
  request: { address: number; write: Uint8Array; readCount: number },
): Transaction {
  const { address, write, readCount } = request
  if (bus.heldLow) return { endNs: startNs + TIMEOUT_NS, status: write.length > 0 ? 1 : 2, read: [] }
  let timeNs = startNs
  const after = (bits: number): number => (timeNs += (bits * 1e6) / khz)
  const call = (reading: boolean): boolean => bus.start(after(BITS.start + BITS.byte), address, reading)
  const end = (status: number, read: number[] = []): Transaction => ({
    endNs: after(BITS.stop),
    status,
    read,
  })

  if (write.length > 0 && !(call(false) && write.every((byte) => bus.write(after(BITS.byte), byte))))
    return end(1)
  if (readCount > 0 && !call(true)) return end(2)
  return end(
    0,
    Array.from({ length: readCount }, () => bus.read(after(BITS.byte))),
  )
}

/** The `i2c.kHz` that a program gives to `configureHardware`: an entry of a 16-byte key, 4 more bytes and the value. */
export function configuredKhz(bytecode: Uint8Array): number | undefined {
  const bytes = Buffer.from(bytecode)
  const at = bytes.indexOf("i2c.kHz".padEnd(16, "\0"))
  return at < 0 ? undefined : bytes.readUInt32LE(at + 20)
}
