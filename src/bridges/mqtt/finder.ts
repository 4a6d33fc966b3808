import { realpath } from "node:fs/promises"
import {
  connect,
  type Display,
  type Endpoint,
  endpointOf,
  type FindPorts,
  LcdError,
  systemPorts,
} from "../../host/index.js"

export interface FinderOptions {
  /** Default: every port whose USB identity is a DeviceScript runtime's. */
  ports?: readonly (string | Endpoint)[]
  /** Only the board whose id starts with this. */
  id?: string
  findPorts?: FindPorts
  warn: (message: string) => void
}

const MAX_SKIPPED_SCANS = 63

/** Finds the displays that it does not have yet. Once it has one, the library follows it through outages. */
export class Finder {
  readonly displays = new Map<string, Display>()
  private readonly failures = new Map<string, { message: string; count: number; skips: number }>()

  constructor(private readonly options: FinderOptions) {}

  /** Calls back for each new display as soon as it answers, so that a dead port holds up no other. */
  async scan(found: (display: Display) => void): Promise<void> {
    const places = await this.places()
    for (const name of this.failures.keys()) if (!places.has(name)) this.failures.delete(name)
    // All are awaited, so that none finds a display after the caller has given up.
    const outcomes = await Promise.allSettled([...places].map(([name, port]) => this.ask(name, port, found)))
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason
  }

  async close(): Promise<void> {
    await Promise.all([...this.displays.values()].map((display) => display.close()))
  }

  private async places(): Promise<Map<string, string | Endpoint>> {
    const { ports, findPorts = systemPorts } = this.options
    if (ports) return new Map(ports.map((port) => [endpointOf(port).name, port]))
    const runtimes = (await findPorts()).filter(({ kind }) => kind === "runtime")
    return new Map(runtimes.map(({ endpoint }) => [endpoint.name, endpoint]))
  }

  private async ask(name: string, port: string | Endpoint, found: (display: Display) => void): Promise<void> {
    if (await this.holds(name)) return
    const failure = this.failures.get(name)
    if (failure && failure.skips-- > 0) return
    const { ports, id, findPorts = ports ? undefined : systemPorts } = this.options
    let display: Display
    try {
      display = await connect({ port, id, findPorts })
    } catch (error) {
      if (!(error instanceof LcdError) || error.code === "bad-argument") throw error
      return this.noteFailure(name, error)
    }
    this.failures.delete(name)
    // A board that has come back belongs to its first Display, which is looking for it too.
    if (this.displays.has(display.info.id)) return display.close()
    this.displays.set(display.info.id, display)
    found(display)
  }

  /** A port has several names, such as its link in /dev/serial/by-id, and its holder may know it by any. */
  private async holds(name: string): Promise<boolean> {
    const deviceOf = (port: string): Promise<string> => realpath(port).catch(() => port)
    const ports = [...this.displays.values()].filter((lcd) => lcd.connected).map((lcd) => lcd.info.port)
    const [device, ...held] = await Promise.all([name, ...ports].map(deviceOf))
    return held.includes(device)
  }

  private noteFailure(name: string, { message, code }: LcdError): void {
    const before = this.failures.get(name)
    const count = (before?.count ?? 0) + 1
    // Back off from a port that the user did not name: it may be another project's board, which probing disturbs.
    const skips = this.options.ports ? 0 : Math.min(2 ** (count - 1) - 1, MAX_SKIPPED_SCANS)
    this.failures.set(name, { message, count, skips })
    const mayBeOurOwnSearch =
      code === "port-busy" && [...this.displays.values()].some((lcd) => !lcd.connected)
    if (message !== before?.message && !mayBeOurOwnSearch) this.options.warn(message)
  }
}
