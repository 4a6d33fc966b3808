import { type Display, LcdError } from "../../host/index.js"
import { openPty } from "../../tools/pty.js"
import { type BridgeOptions, MatrixOrbitalBridge } from "./bridge.js"
import { forwardKeys } from "./keypad.js"

export { lcd4linuxSettings, lcddSettings } from "./settings.js"

export interface MatrixOrbitalOptions extends Omit<BridgeOptions, "reply"> {
  /** The name that clients open. */
  path: string
  /** Called once clients can open `path`. */
  ready: () => void
  stopped: Promise<void>
}

/** Presents the display as a Matrix Orbital device on a pseudo-terminal, until `stopped`. */
export async function serveMatrixOrbital(display: Display, options: MatrixOrbitalOptions): Promise<void> {
  const { path, warn } = options
  let fail: (error: LcdError) => void
  const lost = new Promise<LcdError>((resolve) => (fail = resolve))
  const bridge = new MatrixOrbitalBridge(display, { ...options, reply: (bytes) => pty.write(bytes) })
  display.on("disconnect", (error) => warn(`${error.message} Waiting for it.`))
  const pty = await openPty(path, {
    data: (bytes) => bridge.receive(bytes),
    lost: () => fail(new LcdError("disconnected", `socat has ended, and ${path} with it.`)),
  })
  const stopKeys = forwardKeys(display, pty, path)
  options.ready()
  const failure = await Promise.race([options.stopped, lost])
  stopKeys()
  await pty.close()
  await bridge.close()
  if (failure) throw failure
}
