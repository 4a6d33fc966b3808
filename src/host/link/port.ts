import type { Clock } from "./clock.js"

/** An open byte stream to a board. */
export interface Port {
  write(bytes: Uint8Array): void
  close(): Promise<void>
}

export interface PortListener {
  data(bytes: Uint8Array): void
  /** The far end has gone. Not called after `close`. */
  lost(): void
}

/** A place where a board may be: a serial port, a running `lcd sim`, or a simulated board in this process. */
export interface Endpoint {
  /** As `--port` takes it. */
  readonly name: string
  readonly clock: Clock
  /** Rejects with an LcdError. */
  open(listener: PortListener): Promise<Port>
}
