import * as ds from "@devicescript/core"

/** What @devicescript/i2c is built on, without its exceptions. It blocks, and gives 0 if the device has answered. */
export interface I2c {
  _i2cTransaction(address: number, write: Buffer, read: Buffer | undefined): number
}

export const NOTHING = hex``

/** Reading is the only way to call an address without writing to it. */
export function answers(address: number, reply: Buffer): boolean {
  return !(ds as unknown as I2c)._i2cTransaction(address, NOTHING, reply)
}
