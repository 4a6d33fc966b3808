import type * as ds from "@devicescript/core"
import { Saved } from "../shared/protocol.js"
import type { Bus } from "./bus/bus.js"
import { Display, type DisplayOptions } from "./display.js"
import { fenceHeap } from "./runtime/heap-fence.js"
import type { Identity } from "./services/queries.js"
import { startServices } from "./services/start.js"
import { Button } from "./standalone/button.js"
import type { StandaloneScreen } from "./standalone/rotation.js"
import { loadSavedScreen } from "./standalone/saved-screen.js"

export interface StockOptions extends DisplayOptions {
  bus: Bus
  /** A pin of the bus, which the heartbeat borrows for a moment. */
  heartbeatGpio: number
  module: string
  board: string
  configHash: number
  screens: StandaloneScreen[]
  button?: ds.InputPin
}

/** The firmware that `lcd flash` installs. Its main.ts is one call of this, written from devicescript.json. */
export async function startStockFirmware(options: StockOptions): Promise<void> {
  const display = new Display(options, options.bus)
  const { module, board, configHash } = options
  const identity: Identity = { module, board, configHash, saved: Saved.None, reload }

  async function reload(): Promise<void> {
    const { status, script } = await loadSavedScreen(display.screen)
    identity.saved = status
    display.rotation.screens = script ? [{ script, durationMs: 0 }] : options.screens
    if (display.rotation.showing) await display.rotation.resume()
  }

  await display.start(options.heartbeatGpio)
  await display.lock()
  await reload()
  await display.rotation.resume()
  display.backlight.set(display.backlight.value)
  display.unlock()
  if (options.button) new Button(display.rotation, options.button, display.scheduler)
  startServices(display, identity)
  fenceHeap()
}
