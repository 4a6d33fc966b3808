import { Op, Saved } from "../shared/protocol.js"
import type { Bus } from "./bus/bus.js"
import { Display, type DisplayOptions } from "./display.js"
import { fenceHeap } from "./runtime/heap-fence.js"
import type { Identity } from "./services/descriptions.js"
import { startServices } from "./services/start.js"
import type { StandaloneScreen } from "./standalone/rotation.js"
import { loadSavedScreen } from "./standalone/saved-screen.js"

export interface StockOptions extends DisplayOptions {
  /** One for each controller. */
  buses: Bus[]
  /** A pin of the bus, which the heartbeat borrows for a moment. */
  heartbeatGpio: number
  module: string
  board: string
  configHash: number
  screens: StandaloneScreen[]
}

/** The firmware that `lcd flash` installs. Its main.ts is one call of this, written from devicescript.json. */
export async function startStockFirmware(options: StockOptions): Promise<void> {
  const display = new Display(options, options.buses)
  const { rotation, backlight } = display
  const { module, board, configHash } = options
  const identity: Identity = { module, board, configHash, saved: Saved.None, reload }

  async function reload(): Promise<void> {
    const { status, script } = await loadSavedScreen(display.screen)
    identity.saved = status
    const isBacklightOnly = script && script.length === 4 && script[0] === Op.Backlight
    if (isBacklightOnly) backlight.restore(script.getAt(2, "u16"))
    await rotation.replace(script && !isBacklightOnly ? [{ script, durationMs: 0 }] : options.screens)
  }

  await display.start(options.heartbeatGpio, async () => {
    await display.lock()
    await reload()
    await rotation.resume()
    await display.unlock()
  })
  backlight.start()
  startServices(display, identity)
  fenceHeap()
}
