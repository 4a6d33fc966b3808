import { canonicalName, type Endpoint, type Port, type PortListener } from "../link/port.js"
import { type Admit, welcomeGuests } from "./rendezvous.js"

/** An open port at which guests are welcome. Every tap gets all its bytes, and it closes with its last tap. */
export class HeldPort {
  private readonly taps = new Set<PortListener>()
  private port!: Port
  private welcome!: ReturnType<typeof welcomeGuests>
  private closing: Promise<void> | undefined

  private constructor(readonly endpoint: Endpoint) {}

  /** `first` misses no byte. It must still be given to `tap`. */
  static async open(endpoint: Endpoint, first: PortListener, admit: Admit): Promise<HeldPort> {
    const held = new HeldPort(endpoint)
    held.taps.add(first)
    held.port = await endpoint.open({
      data: (bytes) => held.taps.forEach((tap) => tap.data(bytes)),
      lost: () => held.lose(),
    })
    held.welcome = welcomeGuests(endpoint, admit)
    return held
  }

  get isOpen(): boolean {
    return !this.closing
  }

  isAt(other: Endpoint): boolean {
    const { endpoint } = this
    return endpoint.system ? canonicalName(endpoint) === canonicalName(other) : endpoint === other
  }

  tap(listener: PortListener): Port {
    this.taps.add(listener)
    return {
      write: (bytes) => void (this.taps.has(listener) && this.port.write(bytes)),
      close: async () => {
        this.taps.delete(listener)
        if (this.taps.size === 0) await this.close()
      },
    }
  }

  /** Closes it, and tells the taps that are left. */
  lose(): void {
    const taps = [...this.taps]
    void this.close()
    for (const tap of taps) tap.lost()
  }

  close(): Promise<void> {
    this.taps.clear()
    return (this.closing ??= this.shut())
  }

  private async shut(): Promise<void> {
    const stopWelcoming = await this.welcome
    await stopWelcoming()
    await this.port.close()
  }
}
