import * as ds from "@devicescript/core"
import { isRp2040 } from "./chip.js"

/** What @devicescript/spi is built on. */
interface Spi {
  spiConfigure(miso: number, mosi: number, sck: number, mode: number, hz: number): void
  spiXfer(send: Buffer, receive: Buffer): Promise<void>
}

const SPI_HZ = 2000
const BYTE_MS = 4

/**
 * The RP2040 runtime loses its wake-up alarm when a fiber falls due just as it goes idle, and with no host it then
 * stops for good. The interrupt of an SPI transfer that leads nowhere wakes it whatever the alarm does.
 * The runtime picks the SPI block by a pin: call this before that pin is set up, which takes the pin back.
 */
export function startHeartbeat(gpio: number, periodMs: number): void {
  if (!isRp2040()) return
  ;(ds as unknown as Spi).spiConfigure(-1, -1, gpio, 0, SPI_HZ)
  beat.start(Buffer.alloc(periodMs / BYTE_MS))
}

async function beat(bytes: Buffer): Promise<void> {
  while (true) await (ds as unknown as Spi).spiXfer(bytes, null)
}
