import * as ds from "@devicescript/core"
import { isRp2040 } from "./chip.js"

/** What @devicescript/spi is built on. */
interface Spi {
  spiConfigure(miso: number, mosi: number, sck: number, mode: number, hz: number): void
  spiXfer(send: Buffer, receive: Buffer): Promise<void>
}

const SPI_HZ = 2000
const BYTE_MS = 4
const MAX_TRIES = 100

/** One beat serves every display. */
let isBeating = false

/**
 * The RP2040 runtime loses its wake-up alarm when a fiber falls due just as it goes idle, and with no host it then
 * stops for good. The interrupt of an SPI transfer that leads nowhere wakes it whatever the alarm does.
 * The runtime picks the SPI block by a pin: call this before that pin is set up, which takes the pin back.
 */
export async function startHeartbeat(gpio: number, periodMs: number): Promise<void> {
  if (!isRp2040() || isBeating) return
  isBeating = true
  // A transfer outlives the program that began it, and `devs` starts the next program sooner than a beat can end.
  for (let tries = 0; ; tries++) {
    try {
      // The runtime passes over a call with the same settings as the last, even if that one failed.
      ;(ds as unknown as Spi).spiConfigure(-1, -1, gpio, 0, SPI_HZ + tries)
      break
    } catch (error) {
      if (tries === MAX_TRIES) throw error
    }
    await ds.sleep(BYTE_MS)
  }
  beat.start(Buffer.alloc(periodMs / BYTE_MS))
}

async function beat(bytes: Buffer): Promise<void> {
  while (true) await (ds as unknown as Spi).spiXfer(bytes, null)
}
