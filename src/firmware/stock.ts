import type * as ds from "@devicescript/core"
import { Saved } from "../shared/protocol.js"
import { Device, type LcdOptions } from "./device.js"
import { fenceHeap } from "./runtime/heap-fence.js"
import type { Identity } from "./services/queries.js"
import { startServices } from "./services/start.js"
import { Button } from "./standalone/button.js"
import type { StandaloneScreen } from "./standalone/rotation.js"
import { loadSavedScreen } from "./standalone/saved-screen.js"

export interface StockOptions extends LcdOptions {
  module: string
  board: string
  configHash: number
  screens: StandaloneScreen[]
  button?: ds.InputPin
}

/** The firmware that `lcd flash` installs. Its main.ts is one call of this, written from devicescript.json. */
export async function startStockFirmware(options: StockOptions): Promise<void> {
  const device = new Device(options)
  const { module, board, configHash } = options
  const identity: Identity = { module, board, configHash, saved: Saved.None, reload }

  async function reload(): Promise<void> {
    const { status, script } = await loadSavedScreen(device)
    identity.saved = status
    device.rotation.screens = script ? [{ script, durationMs: 0 }] : options.screens
    if (device.rotation.showing) await device.rotation.resume()
  }

  await device.start()
  await device.turns.take()
  await reload()
  await device.rotation.resume()
  device.backlight.set(device.backlight.value)
  device.end()
  if (options.button) new Button(device, options.button)
  startServices(device, identity)
  fenceHeap()
}
