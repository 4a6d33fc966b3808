import * as ds from "@devicescript/core"
import { BusFault } from "../shared/protocol.js"
import type { I2cLines } from "./bus/backpack/lines.js"

// The WebAssembly VM has no I²C. Importing this sends every transaction to the simulation instead, also those of
// @devicescript/i2c and the stock drivers. The answer comes back through the VM's source of random bytes.

const send = ds._twinMessage as unknown as (topic: string, data: Buffer) => void

;(ds as unknown as { _i2cTransaction: unknown })._i2cTransaction = (
  address: number,
  write?: Buffer,
  read?: Buffer,
): number => {
  const writeCount = write ? write.length : 0
  const readCount = read ? read.length : 0
  const message = Buffer.alloc(3 + writeCount)
  message[0] = address
  message[1] = readCount & 0xff
  message[2] = readCount >> 8
  if (write) message.blitAt(3, write, 0, writeCount)
  send("i", message)
  const answer = Buffer.alloc(1 + readCount) as Buffer & { fillRandom(): void }
  answer.fillRandom()
  if (answer[0]) return -answer[0]
  if (read) read.blitAt(0, answer, 1, readCount)
  return 0
}

/** In place of the runtime's buttons, which never bind in the VM. It needs the stand-in pins. */
export function standInLines(sda: ds.InputPin, scl: ds.InputPin): I2cLines {
  const isLow = (pin: ds.InputPin): boolean => {
    pin.setMode(ds.GPIOMode.InputPullUp)
    return !pin.value
  }
  return {
    start: async () => {},
    fault: () => (isLow(scl) ? BusFault.SclLow : isLow(sda) ? BusFault.SdaLow : BusFault.None),
  }
}
