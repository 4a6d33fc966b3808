import type { I2cDevice, SimulatedBoard } from "../../src/sim/index.js"

/** Another chip on the bus, which answers reads with these bytes in turn and keeps what is written to it. */
export function otherChip(address: number, ...replies: number[]): I2cDevice & { written: number[] } {
  const written: number[] = []
  let at = 0
  return {
    address,
    written,
    start: () => ((at = 0), true),
    write: (_, byte) => void written.push(byte),
    read: () => replies[at++ % replies.length],
  }
}

/** Runs until shortly after the bus has been used, which on an idle board is long before its next use. */
export async function betweenTransactions(board: SimulatedBoard): Promise<void> {
  let usedNs = Infinity
  const listener: I2cDevice = {
    address: board.backpack!.address,
    start: (timeNs) => ((usedNs = timeNs), false),
    write: () => {},
    read: () => 0xff,
  }
  board.i2c.attach(listener)
  while (board.nowNs - usedNs < 50e6) await board.run(10)
  board.i2c.detach(listener)
}
