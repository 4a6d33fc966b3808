import { backpackLines } from "../../src/sim/i2c/backpack.js"
import { type I2cDevice, Line, type SimulatedBoard, type SimulatedModule } from "../../src/sim/index.js"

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

/** For a PinDriver: the module's lines as an earlier program would set them, by writing to the expander. */
export function throughBackpack({ config, backpack, i2c }: SimulatedBoard): SimulatedModule {
  const { type } = config.backpack!
  const pins = backpackLines(type)
  const write = (timeNs: number, ...bytes: number[]) => {
    i2c.start(timeNs, backpack!.address, false)
    for (const byte of bytes) i2c.write(timeNs, byte)
  }
  const [IODIR, GPIO] = [0x00, 0x09]
  const isMcp = type === "mcp23008"
  let port = isMcp ? 0 : 0xff & ~(1 << pins.get(Line.e)!)
  write(45e6, ...(isMcp ? [IODIR, 0] : [port]))
  const setLine = (timeNs: number, line: Line, level: number) => {
    const pin = pins.get(line)
    if (pin === undefined) return
    port = (port & ~(1 << pin)) | (level << pin)
    write(timeNs, ...(isMcp ? [GPIO, port] : [port]))
  }
  return { setLine } as SimulatedModule
}
