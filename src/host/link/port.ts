import { realpathSync } from "node:fs"
import type { Clock } from "./clock.js"

/** A far end that takes nothing in must not make memory grow. Writes past this are dropped. */
export const MAX_UNSENT_BYTES = 64 * 1024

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
  /** @internal Set for a port that other processes can open too. */
  readonly system?: "serial" | "tcp"
  /** @internal The same for every way of spelling the port. */
  readonly canonicalName?: () => string
  /** Rejects with an LcdError. */
  open(listener: PortListener): Promise<Port>
}

export function canonicalName(endpoint: Endpoint): string {
  return endpoint.canonicalName?.() ?? followLinks(endpoint.name)
}

export function followLinks(path: string): string {
  try {
    return realpathSync(path)
  } catch {
    return path
  }
}

/** The same place, with another way of opening it. */
export function openedBy({ name, clock, system, canonicalName }: Endpoint, open: Endpoint["open"]): Endpoint {
  return { name, clock, system, canonicalName, open }
}
